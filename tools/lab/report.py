# SPDX-License-Identifier: GPL-2.0-or-later
"""What the user reads: headings, commands and failures."""

from pathlib import Path
from textwrap import indent


class Failure(Exception):
    """Its message is the cause. Without a log, the routers' state becomes one."""

    def __init__(self, cause: str, log: Path | None = None) -> None:
        super().__init__(cause)
        self.log = log


def heading(title: str) -> None:
    print(f"\n{title}\n{'=' * len(title)}")


def quote(text: str) -> None:
    print(f"\n{indent(text.rstrip(), '  ')}\n")


def table(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows)]
    quote("\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows))
