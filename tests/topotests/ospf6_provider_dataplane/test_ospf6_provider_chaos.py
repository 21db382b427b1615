# SPDX-License-Identifier: GPL-2.0-or-later
"""After each burst of cuts, drains, restarts and edits, the customers' packets arrive.

OSPF6_CHAOS_EVENTS and OSPF6_CHAOS_SEED choose the length and the history.
"""

import os
import random

import pytest
from lib.topolog import logger

from .events import Events

pytestmark = [pytest.mark.ospf6d, pytest.mark.bgpd, pytest.mark.bfdd]

EVENTS = int(os.environ.get("OSPF6_CHAOS_EVENTS", 30))
SEED = int(os.environ.get("OSPF6_CHAOS_SEED", 1))
BURST = 10


def test_the_network_agrees_with_the_model_after_each_burst(network):
    events, connected = Events(network, random.Random(SEED)), 0
    for count in range(BURST, EVENTS + BURST, BURST):
        burst = [events.happen() for _ in range(BURST)]
        has_a_path = network.model.is_connected()
        logger.info(f"{count} events; connected: {has_a_path}; the last: {burst}")
        network.settle(f"agreement after {count} events, the last {burst}")
        connected += has_a_path
    assert connected, "this history never left a path to check"
