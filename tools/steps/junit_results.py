# SPDX-License-Identifier: GPL-2.0-or-later
"""Turns pytest's JUnit report into the lines that tools/lib/results.sh counts.

Usage: junit_results.py REPORT LOG [OUR_TOPOTESTS]

A skipped test is a failure, unless OUR_TOPOTESTS is given and does not hold
its directory: FRR's own tests skip their optional checks.
"""

import sys
from pathlib import Path
from xml.etree import ElementTree


def result_line(case: ElementTree.Element, log: str, ours: Path | None) -> str:
    name = ".".join(filter(None, (case.get("classname"), case.get("name"))))
    if case.find("failure") is not None or case.find("error") is not None:
        return f"fail {name} (log: {log})"
    if case.find("skipped") is None:
        return f"pass {name}"
    if ours is None or (ours / name.split(".")[0]).is_dir():
        return f"fail {name} was skipped (log: {log})"
    return f"skip {name}"


def main(report: str, log: str, ours: str | None = None) -> None:
    for case in ElementTree.parse(report).iter("testcase"):
        # An interrupted run leaves an entry without a name.
        if case.get("name"):
            print(result_line(case, log, Path(ours) if ours else None))


if __name__ == "__main__":
    main(*sys.argv[1:])
