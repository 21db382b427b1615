# SPDX-License-Identifier: GPL-2.0-or-later
"""The figures as tables and as a chart."""

from typing import NamedTuple

import matplotlib
from matplotlib.figure import Figure

FAR_LINK = "far link, CPU"
_CHARTED = {
    FAR_LINK: "A far link (ms of CPU)",
    "near link, CPU": "A near link (ms of CPU)",
    "first sync, CPU": "First synchronization (ms of CPU)",
    "memory (MB)": "Memory (MB)",
}
_NAMES = "ours, with SRv6", "stock ospf6d", "BIRD"


class Rivals(NamedTuple):
    """Each one's figures, by name"""

    ours: dict
    stock: dict
    bird: dict


def _row(name, *cells):
    return f"{name:24}" + "".join(f"{each:>10}" for each in cells)


def _number(value, digits=1):
    return "-" if value is None else f"{value:.{digits}f}"


def _ratio(value, base):
    """A difference that is lost in the noise may be negative."""
    return _number(value / base if min(value or 0, base or 0) > 0 else None, 2)


def table(title, rivals, smaller=None):
    """What only we have is compared with the others' far link.

    `smaller` is the same graph at a tenth of the size.
    """
    yield _row(title, "ours", "stock", "BIRD", "to stock", "to BIRD", "growth")
    for name, value in rivals.ours.items():
        others = [each.get(name) for each in rivals[1:]]
        bases = [each.get(name, each.get(FAR_LINK)) for each in rivals[1:]]
        bases.append(smaller and smaller.ours[name])
        ratios = (_ratio(value, each) for each in bases)
        yield _row(name, *map(_number, (value, *others)), *ratios)


def _draw(axes, name, by_shape):
    for place, label in enumerate(_NAMES):
        bars = axes.barh(
            [row + 0.27 * place for row in range(len(by_shape))],
            [rivals[place][name] for rivals in by_shape.values()],
            height=0.25,
            label=label,
        )
        axes.bar_label(bars, fmt="%.1f", padding=2, fontsize=8)
    axes.set_yticks([row + 0.27 for row in range(len(by_shape))], list(by_shape))
    axes.set_title(_CHARTED[name], fontsize=10)
    axes.margins(x=0.2)
    axes.invert_yaxis()


def chart(results, path):
    """For the largest graphs among `results`, which has Rivals by (shape, count)."""
    largest = max(count for _, count in results)
    by_shape = {key[0]: each for key, each in results.items() if key[1] == largest}

    figure = Figure(figsize=(8, 5.5), layout="constrained")
    for axes, name in zip(figure.subplots(2, 2).flat, _CHARTED):
        _draw(axes, name, by_shape)
    figure.suptitle(f"{largest:,} routers; less is better")
    figure.supxlabel(" ")
    figure.legend(*axes.get_legend_handles_labels(), loc="lower center", ncol=3)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "chart"}):
        figure.savefig(path, metadata=dict.fromkeys(("Creator", "Date")))
