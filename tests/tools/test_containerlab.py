# SPDX-License-Identifier: GPL-2.0-or-later
"""The containerlab topology is the demo's."""

import yaml
from lab import topology
from project import TOP

FILE = TOP / "packaging/container/demo.clab.yml"
LAB = yaml.safe_load(FILE.read_text())["topology"]


def test_it_has_the_same_cables():
    cables = [(f"{a}:to-{b}", f"{b}:to-{a}") for a, b in topology.CABLES]
    lan = [(f"{r}:{topology.LAN_INTERFACE}", f"lan:to-{r}") for r in topology.LAN]

    assert {tuple(link["endpoints"]) for link in LAB["links"]} == {*cables, *lan}
    assert set(LAB["nodes"]) == {*topology.ROUTERS, *topology.HOSTS, "lan"}
    for router in topology.LAN:
        assert f"ip link set to-{router} master switch" in LAB["nodes"]["lan"]["exec"]


def test_it_has_the_same_configurations_and_addresses():
    for router in topology.ROUTERS:
        (bind,) = LAB["nodes"][router]["binds"]
        source = (FILE.parent / bind.split(":")[0]).resolve(strict=True)
        assert source == TOP / f"tools/lab/configs/{router}.conf"
    for name, host in topology.HOSTS.items():
        assert LAB["nodes"][name]["exec"] == [
            f"ip address add {host.address}/64 dev to-{topology.neighbors(name)[0]}",
            f"ip route add default via {host.gateway}",
        ]
