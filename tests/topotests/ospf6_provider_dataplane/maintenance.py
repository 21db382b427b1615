# SPDX-License-Identifier: GPL-2.0-or-later
"""A core router or link is drained, stopped, started and returned without any loss.

All flows stream in both directions, and one router converges 2 s late.
OSPF6_MAINTENANCE=all takes every router and every link in turn.
"""

import os
from contextlib import contextmanager

from lib.ospf6_sr.operation import DRAIN_LINK, drained_routers, is_calm, maintenance
from lib.ospf6_sr.poll import eventually

from . import events
from .network import EASTWARD, FLOWS

LATE_SECONDS = 2
IN_SERVICE = {"drained": False}
REBOOT = "stub-router on-startup 300 wait-for-bgp\nstub-router on-shutdown 15"

# Each with the router that is late, whose old paths lead back into the change
ROUTERS = {"abr3": "pe1", "p5": "p2", "p2": "abr4", "abr4": "p2", "p7": "p5"}
LINKS = {
    "abr4-p7": "abr3",
    "abr3-p5": "p2",
    "p2-abr3": "pe1",
    "pe1-p2": "abr3",
    "p5-pe6": "abr3",
    "pe1-abr4": "abr3",
    "p7-pe6": "p5",
    "abr3-abr4": "p2",
    "p5-p7": "pe6",
}


def cases(table):
    return list(table)[:None if os.environ.get("OSPF6_MAINTENANCE") == "all" else 1]


def wait_for_calm(network, but=None):
    """As an operator does between two steps"""
    def all_are_calm():
        return all(is_calm(it) for it in network.lab.routers if it is not but)

    eventually(network.astray, {}, timeout=240)
    eventually(all_are_calm, timeout=120)


@contextmanager
def streaming(network, hold_spf, late):
    hold_spf([network.lab[late]], LATE_SECONDS)
    wait_for_calm(network)
    westward = [each for each in FLOWS if each not in EASTWARD]
    with network.without_loss(EASTWARD), network.without_loss(westward):
        yield
        wait_for_calm(network)


def reboot(network, hold_spf, name):
    lab, model = network.lab, network.model
    router = lab[name]
    router.configure(f"router ospf6\n{REBOOT}")
    config = events.running_config(router)
    watcher = lab.pe1 if name in ("p2", "abr3", "abr4") else lab.pe6

    with streaming(network, hold_spf, ROUTERS[name]):
        model.drained.add(name)
        events.power_off(router)
        wait_for_calm(network, but=router)

        events.power_on(router, config)
        assert maintenance(router)["stubRouter"]["reason"] == "on-startup"
        model.drained.discard(name)
        eventually(lambda: maintenance(router)["stubRouter"], IN_SERVICE, timeout=240)
        eventually(lambda: drained_routers(watcher), [])

    assert "though BGP has not converged" not in router.log(), "its time was up"
    router.configure("router ospf6\nno " + REBOOT.replace("\n", "\nno "))


def drain_and_return(network, hold_spf, name):
    with streaming(network, hold_spf, ROUTERS[name]):
        network.drain(network.lab[name])
        wait_for_calm(network)
        network.drain(network.lab[name], False)


def replace_link(network, hold_spf, interface):
    router = network.lab[interface.split("-")[0]]

    with streaming(network, hold_spf, LINKS[interface]):
        network.model.shut.add(interface)
        router.configure(f"interface {interface}\n{DRAIN_LINK}")
        wait_for_calm(network)
        router.link_down(interface)
        eventually(lambda: maintenance(router)["ownLinks"], [])
        wait_for_calm(network)

        router.link_up(interface)
        eventually(lambda: maintenance(router)["ownLinks"][0]["bothDirections"])
        wait_for_calm(network)
        network.model.shut.discard(interface)
        router.configure(f"interface {interface}\nno {DRAIN_LINK}")
