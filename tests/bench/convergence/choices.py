# SPDX-License-Identifier: GPL-2.0-or-later
"""What tools/bench was asked to measure."""

from common.options import chosen, option
from common.shapes import SHAPES as ALL_SHAPES

from . import daemons

_CHANGES = "far-link", "near-link", "far-prefix", "near-prefix"
_FEATURES = "ti-lfa", "abr", "flex-algo"

RIVALS = chosen("rivals", daemons.RIVALS)
SHAPES = chosen("shapes", ALL_SHAPES)
SIZES = [int(each) for each in option("sizes", "100,1000,10000").split(",")]
EVENTS = chosen("events", ("sync", *_CHANGES, *_FEATURES, "externals"))
FEATURES = [each for each in _FEATURES if each in EVENTS]
# A feature's figure is what it adds to the far link.
CHANGES = [it for it in _CHANGES if it in EVENTS or (FEATURES and it == "far-link")]
SECONDS = float(option("seconds", 4.5))


def rivals_on(shape):
    """isisd runs only on the grid, where each router fits into one LSP."""
    return [each for each in RIVALS if each != "isisd" or shape == "grid"]


def rivals_with_externals():
    return [each for each in RIVALS if each != "isisd"]
