# SPDX-License-Identifier: GPL-2.0-or-later
"""Our manual as a chapter of FRR's user guide."""

import re
import textwrap
from pathlib import Path

CHAPTER = "ospf6-sr"
LABEL = re.compile(r"^\.\. _([\w-]+):$", re.MULTILINE)
REFERENCE = re.compile(r":ref:`(?:([^`<]+?)\s+<)?([\w-]+)>?`")
INCLUDE = re.compile(r"^\.\. literalinclude:: (\S+)\n(?: +:.*\n)*", re.MULTILINE)


def chapter_pages(manual: Path) -> dict[str, str]:
    """The pages of index.rst's first table of contents, by name in FRR's tree.

    The later tables are about this project, and not about the daemon.
    """
    index = (manual / "index.rst").read_text()
    table = index.split(".. toctree::")[1].split("\n\n")[1]
    pages = {name: (manual / f"{name}.rst").read_text() for name in table.split()}
    labels = {label for text in pages.values() for label in LABEL.findall(text)}

    def refer(match: re.Match[str]) -> str:
        title, label = match.groups()
        if label not in labels:
            return title or f'"{label}" in the manual of the patch set'
        target = f"{CHAPTER}-{label}"
        return f":ref:`{title} <{target}>`" if title else f":ref:`{target}`"

    def include(match: re.Match[str]) -> str:
        return "::\n\n" + textwrap.indent((manual / match[1]).read_text(), "   ")

    pages = {name: INCLUDE.sub(include, text) for name, text in pages.items()}
    pages = {
        name: REFERENCE.sub(refer, LABEL.sub(rf".. _{CHAPTER}-\1:", text))
        for name, text in pages.items()
    }
    title = "OSPFv3 Segment Routing"
    pages["index"] = (
        ".. SPDX-License-Identifier: GPL-2.0-or-later\n\n"
        f"{'*' * len(title)}\n{title}\n{'*' * len(title)}\n\n"
        f".. toctree::\n   :maxdepth: 1\n\n{table}\n"
    )
    return {f"doc/user/{CHAPTER}/{name}.rst": text for name, text in pages.items()}


def add_chapter(tree: Path, pages: list[str]) -> dict[str, str]:
    """FRR's files that list its pages, with ours after ospf6d's."""
    additions = {
        "doc/user/protocols.rst": ("   ospf6d\n", f"   {CHAPTER}/index\n"),
        "doc/user/subdir.am": (
            "\tdoc/user/ospf6d.rst \\\n",
            "".join(f"\t{name} \\\n" for name in sorted(pages)),
        ),
    }
    edited = {}
    for name, (anchor, lines) in additions.items():
        text = (tree / name).read_text()
        if anchor not in text:
            raise SystemExit(f"error: FRR's {name} no longer lists ospf6d")
        edited[name] = text.replace(anchor, anchor + lines)
    return edited
