# SPDX-License-Identifier: GPL-2.0-or-later
"""IS-IS and OSPFv2 with SR-MPLS in a lab, and their Adj-SIDs per algorithm.

Router N has the system ID 0000.0000.000N, and the address 10.0.L.N on link L.
"""

from typing import NamedTuple

from .poll import eventually
from .tap import Tap
from .trace import inside

PER_ALGORITHM = "segment-routing adjacency-sid per-algorithm"
WITHOUT_OSPF6 = {"ospf": False, "locator": None}


class Igp(NamedTuple):
    daemon: str
    section: str
    view: str

    def configure(self, router, text):
        __tracebackhide__ = True
        router.configure(f"{self.section}\n{text}")

    def show(self, router):
        shown = router.show_json(self.view)
        (shown,) = shown.get("areas", [shown])
        return shown

    def labels(self, router, table, /, *keys, **wanted):
        """The label or index of each row that has the wanted values, by those keys"""
        return {
            tuple(map(row.get, keys)): row.get("label", row.get("index"))
            for row in self.show(router)[table]
            if wanted.items() <= row.items()
        }


ISIS = Igp("isisd", "router isis 1", "show isis segment-routing adjacency-sid")
OSPF = Igp("ospfd", "router ospf", "show ip ospf segment-routing adjacency-sid")


def system_id(number):
    return f"0000.0000.{number:04}"


def ipv4_address(interface):
    return f"10.0.{interface.link.number}.{interface.node.number}"


def ipv4_config(interfaces):
    return "".join(
        f"interface {it.name}\nip address {ipv4_address(it)}/24\nexit\n"
        for it in interfaces
    )


def isis_config(number, interfaces, families=("ip", "ipv6")):
    """Level 1, since isisd elects definitions only there"""
    lines = [ISIS.section, "lsp-gen-interval 1", "spf-interval 1", "is-type level-1"]
    lines += [f"net 49.0001.{system_id(number)}.00", "segment-routing on", "exit"]
    lines += ["interface lo", "ipv6 router isis 1", "isis passive", "exit"]
    for each in interfaces:
        lines += [f"interface {each.name}", *(f"{it} router isis 1" for it in families)]
        lines += ["isis hello-interval 1", "isis hello-multiplier 30"]
        lines += [f"isis metric {each.cost}"]
        lines += [] if each.link.switch else ["isis network point-to-point"]
        lines += ["exit"]
    return "\n".join([*lines, ""])


def plane_config(algorithm, *more):
    lines = [ISIS.section, f"flex-algo {algorithm}", "dataplane sr-mpls", *more]
    return "\n".join([*lines, "exit", "exit", ""])


def ospf_config(number, interfaces):
    """With other label blocks than isisd's"""
    lines = [OSPF.section, f"ospf router-id {number}.{number}.{number}.{number}"]
    lines += ["timers throttle lsa all 0", "timers lsa min-arrival 0"]
    lines += ["capability opaque", "router-info area"]
    lines += ["segment-routing global-block 30000 30999 local-block 31000 31999"]
    lines += ["segment-routing on", "exit"]
    for each in interfaces:
        lines += [f"interface {each.name}", "ip ospf hello-interval 1"]
        lines += ["ip ospf dead-interval 8", "ip ospf retransmit-interval 2"]
        lines += [] if each.priority is None else [f"ip ospf priority {each.priority}"]
        lines += [] if each.link.switch else ["ip ospf network point-to-point"]
        lines += ["ip ospf area 0", "exit"]
    return "\n".join([*lines, ""])


def wait_on_the_wire(node, event, wanted):
    """After event(), frames at the node must have each of the octets of wanted()."""
    seen = b""

    def missing():
        nonlocal seen
        seen += b"".join(frame for _, _, frame in tap.frames())
        return [each.hex() for each in wanted() if each not in seen]

    with inside(node):
        tap = Tap()
    with tap:
        event()
        eventually(missing, [])
