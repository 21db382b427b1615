# SPDX-License-Identifier: GPL-2.0-or-later
"""The SIDs that a router has learned through OSPFv3."""

from .report import Failure
from .router import Router
from .topology import router_id


class LearnedSids:
    def __init__(self, router: Router) -> None:
        self._rows = router.srv6("sid")["sids"]

    def find(
        self, owner: str, behavior: str, towards: str | None = None, algorithm: int = 0
    ) -> str | None:
        wanted = {
            "router": router_id(owner),
            "behavior": behavior,
            "neighbor": towards and router_id(towards),
            "algorithm": algorithm,
            "status": "ok",
        }
        for row in self._rows:
            if all(row.get(key) == value for key, value in wanted.items()):
                return str(row["sid"])
        return None

    def get(
        self, owner: str, behavior: str, towards: str | None = None, algorithm: int = 0
    ) -> str:
        sid = self.find(owner, behavior, towards, algorithm)
        if not sid:
            raise Failure(f"the {behavior} SID of {owner} is no longer advertised")
        return sid
