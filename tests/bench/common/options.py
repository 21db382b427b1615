# SPDX-License-Identifier: GPL-2.0-or-later
"""The options of tools/bench, which arrive as OSPF6_BENCH_NAME in the environment."""

import os


def option(name, default=""):
    return os.environ.get(f"OSPF6_BENCH_{name.upper()}") or default


def scaled(size, least=1):
    return max(least, round(size * float(option("scale", 1))))


def chosen(name, choices):
    """Those of `choices` that the option lists, by default all."""
    words = option(name).split(",") if option(name) else list(choices)
    unknown = ", ".join(each for each in words if each not in choices)
    assert not unknown, f"--{name} takes {', '.join(choices)}, but not {unknown}"
    return [each for each in choices if each in words]
