# SPDX-License-Identifier: GPL-2.0-or-later
"""The scenes, in the order of play.

A scene is a function that tells its story on standard output, raises Failure if the
network does not bear it out, and leaves the lab as it found it.
"""

from collections.abc import Callable

from ..network import Network
from . import drain, fast_reroute, flex_algo, learning, segment_list, shortest_path

SCENES: list[Callable[[Network], None]] = [
    learning.play,
    shortest_path.play,
    segment_list.play,
    flex_algo.play,
    fast_reroute.play,
    drain.play,
]
