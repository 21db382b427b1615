# SPDX-License-Identifier: GPL-2.0-or-later
"""The figures as tables and as a chart.

The results have, by (shape, count) and then by rival, the Figures of one turn.
"""

from dataclasses import dataclass, field

import matplotlib
from common.table import number, table
from matplotlib.figure import Figure

NAMES = {
    "ours": "Ours",
    "stock": "Stock",
    "bird": "BIRD 2",
    "bird3": "BIRD 3",
    "isisd": "isisd",
}
MEMORY = "memory"
_SHAPES = {"grid": "Grid", "clos": "Clos", "isp": "ISP"}
_EVENTS = {
    "far-link": "Far link",
    "near-link": "Near link",
    "far-prefix": "Far prefix",
    "near-prefix": "Near prefix",
    "sync": "First sync",
}
_FEATURES = {
    "ti-lfa": "TI-LFA",
    "flex-algo": "A Flexible Algorithm",
    "abr": "Being an ABR",
}
_CHARTED = {
    "far-link": "A far link (ms of CPU)",
    "near-link": "A near link (ms of CPU)",
    "sync": "First synchronization (ms of CPU)",
    MEMORY: "Memory (MB)",
}


@dataclass
class Figures:
    megabytes: float
    # By event, a meter.Series or, for "sync", a meter.Cost
    costs: dict = field(default_factory=dict)

    def get(self, event, member="cpu"):
        if event == MEMORY:
            return self.megabytes
        return getattr(self.costs.get(event), member, None)


def _ratio(value, base):
    """A difference that is lost in the noise may be negative."""
    return number(value / base if min(value or 0, base or 0) > 0 else None, 2)


def details(shape, count, rivals):
    """All that one graph has given, with the spread."""
    header = "CPU (ms)", "Error", "Plain mean", "Kernel (ms)", "Changes"
    members = {"cpu": 2, "error": 2, "plain_mean": 2, "kernel": 1, "changes": 0}
    rows = [
        (name, NAMES[rival], *(number(its.get(event, m), members[m]) for m in members))
        for event, name in (_EVENTS | _FEATURES).items()
        for rival, its in rivals.items()
        if event in its.costs
    ]
    return table((f"{_SHAPES[shape]}, {count:,} routers", "Daemon", *header), rows)


def _largest(results):
    largest = max(count for _, count in results)
    return largest, {key[0]: each for key, each in results.items() if key[1] == largest}


def _rivals(by_shape):
    return [it for it in NAMES if any(it in each for each in by_shape.values())]


def _comparison(by_shape, events, cell, rivals):
    """`cell` takes a shape, its Figures by rival, a rival and an event."""
    rows = [
        (name, _SHAPES[shape], *(cell(shape, its, each, event) for each in rivals))
        for event, name in events.items()
        for shape, its in by_shape.items()
        if any(each.get(event) is not None for each in its.values())
    ]
    return table(("Event", "Topology", *map(NAMES.get, rivals)), rows) if rows else []


def tables(results):
    """Those of the manual, for the largest graphs."""
    count, by_shape = _largest(results)
    rivals = _rivals(by_shape)

    def value(its, rival, event, member="cpu"):
        return its[rival].get(event, member) if rival in its else None

    def figure(member, digits):
        return lambda _, *which: number(value(*which, member), digits)

    def added(_, its, rival, event):
        return number(value(its, rival, event) - value(its, rival, "far-link"))

    def ratio(_, its, rival, event):
        return _ratio(value(its, "ours", event), value(its, rival, event))

    def growth(shape, its, rival, event):
        smaller = results.get((shape, count // 10), {})
        return _ratio(value(its, rival, event), value(smaller, rival, event))

    both = _EVENTS | {MEMORY: "Memory"}
    others = rivals[1:] if rivals[0] == "ours" else []
    grown = rivals if any(each == count // 10 for _, each in results) else []
    for title, events, cell, columns in [
        ("CPU time, in milliseconds", _EVENTS, figure("cpu", 1), rivals),
        ("Time to the kernel, in milliseconds", _EVENTS, figure("kernel", 0), rivals),
        ("Memory, in MB", {MEMORY: "Memory"}, figure("cpu", 0), rivals),
        ("CPU time added to our far link, in milliseconds", _FEATURES, added, ["ours"]),
        ("Ours divided by each rival's", both, ratio, others),
        ("Growth from a tenth of the size", both, growth, grown),
    ]:
        if columns and (lines := _comparison(by_shape, events, cell, columns)):
            yield from [f"{title} ({count:,} routers):", "", *lines, ""]


def _draw(axes, event, by_shape):
    rivals = _rivals(by_shape)
    height = 0.85 / len(rivals)
    for place, rival in enumerate(rivals):
        values = {
            row + height * place: its[rival].get(event)
            for row, its in enumerate(by_shape.values())
            if rival in its
        }
        bars = axes.barh(*zip(*values.items()), height=0.9 * height, label=NAMES[rival])
        axes.bar_label(bars, fmt="%.1f", padding=2, fontsize=7)
    middles = [row + height * (len(rivals) - 1) / 2 for row in range(len(by_shape))]
    axes.set_yticks(middles, [_SHAPES[each] for each in by_shape])
    axes.set_title(_CHARTED[event], fontsize=10)
    axes.margins(x=0.2)
    axes.invert_yaxis()


def chart(results, path):
    """For the largest graphs. Draws nothing unless all its events were measured."""
    count, by_shape = _largest(results)
    turns = [each for its in by_shape.values() for each in its.values()]
    if any(each.get(event) is None for each in turns for event in _CHARTED):
        return

    figure = Figure(figsize=(8, 6.5), layout="constrained")
    for axes, event in zip(figure.subplots(2, 2).flat, _CHARTED):
        _draw(axes, event, by_shape)
    figure.suptitle(f"{count:,} routers; less is better. Ours and isisd run SRv6.")
    figure.supxlabel(" ", fontsize=20)  # room for the legend
    figure.legend(*axes.get_legend_handles_labels(), loc="lower center", ncol=5)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "chart"}):
        figure.savefig(path, metadata=dict.fromkeys(("Creator", "Date")))
