# SPDX-License-Identifier: GPL-2.0-or-later
"""The other makes that a lab can have as peers, from tools/steps/fetch-peers."""

import os
from pathlib import Path
from typing import NamedTuple

from .bird import Bird
from .stock_frr import StockFrr


def fetched(program, *arguments):
    """The launcher that `fetch-peers` has made when given those arguments."""
    cache = Path(os.environ["XDG_CACHE_HOME"], "frr-ospf6-srv6")
    path = cache / "peers" / "-".join(arguments) / "launchers" / program
    assert path.exists(), f"run tools/steps/fetch-peers {' '.join(arguments)}"
    return str(path)


class Make(NamedTuple):
    name: str
    kind: type
    suite: str
    authenticates: bool = True

    def __str__(self):
        return self.name

    def program(self, name):
        return fetched(name, self.suite)


BIRD_2_0 = Make("bird-2.0", Bird, "bookworm")
BIRD_2_17 = Make("bird-2.17", Bird, "trixie")
# It appends the Cryptographic Protocol ID to the key in the host's byte order, so its
# digests are not those of RFC 7166.
FRR_8_4 = Make("frr-8.4", StockFrr, "bookworm", authenticates=False)
FRR_10_3 = Make("frr-10.3", StockFrr, "trixie")

ALL = BIRD_2_0, BIRD_2_17, FRR_8_4, FRR_10_3
