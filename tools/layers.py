# SPDX-License-Identifier: GPL-2.0-or-later
"""Checks that the dependencies in ospf6d/ point one way.

Usage: layers.py DIRECTORY

A module is a source and the header of the same name. It depends on the
modules whose headers it includes, and on those whose functions or variables
it names, wherever these are declared. It may depend on its own layer and on
lower ones, and no circle may form. doc/architecture.rst explains the layers.
"""

import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

# The lowest first. Layers that stand side by side do not know each other.
LEVELS = [
    ["fad"],
    ["path", "wire"],
    ["core"],
    ["link"],
    ["db"],
    ["spf"],
    ["fib"],
    ["sid"],
    ["route"],
    ["protect", "policy"],
    ["origin", "export"],
    ["problem"],
    ["life cycle"],
    ["mgmt"],
    ["hooks"],
]
RANKS = {layer: rank for rank, level in enumerate(LEVELS) for layer in level}

# A module in a folder is in the layer of that name. These have no folder.
LOOSE = {
    "ospf6_sr_config": "core",
    "ospf6_flex_algo": "spf",
    "ospf6_srv6": "sid",
    "ospf6_locator_lsa": "origin",
    "ospf6_sr": "life cycle",
    "ospf6_sr_audit": "life cycle",
    "ospf6_sr_reconcile": "life cycle",
    "ospf6_sr_restart": "life cycle",
    "ospf6_sr_zebra": "life cycle",
    "ospf6_sr_hooks": "hooks",
}
LOOSE_SOURCES_MAX = 12

INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)
COMMENT_OR_LITERAL = re.compile(
    r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""", re.DOTALL
)
# A definition that other files can link to starts in the first column.
DEFINITION = re.compile(
    r"^(?!static|extern|typedef)[a-z][\w \t*]*[\s*](\w+)"
    r"(?:\([^;{]*\)\s*\{|(?:\[\w*\])?\s*[=;])",
    re.MULTILINE,
)

# For each module, the modules that it depends on, each with one reason
Dependencies = dict[str, dict[str, str]]


def module_of(root: Path, file: Path) -> str:
    return file.relative_to(root).with_suffix("").as_posix()


def layer_of(module: str) -> str | None:
    layer = module.split("/")[0] if "/" in module else LOOSE.get(module)
    return layer if layer in RANKS else None


def included_file(root: Path, file: Path, name: str) -> Path | None:
    """Our file of that name, however the path is spelled."""
    for place in file.parent / name, root / name.removeprefix("ospf6d/"):
        if place.is_file() and place.resolve().is_relative_to(root):
            return place.resolve()
    return None


def dependencies(root: Path) -> Dependencies:
    texts = {file: file.read_text() for file in sorted(root.rglob("*.[ch]"))}
    code = {file: COMMENT_OR_LITERAL.sub(" ", text) for file, text in texts.items()}
    owners = {
        name: module_of(root, file)
        for file in code
        if file.suffix == ".c"
        for name in DEFINITION.findall(code[file])
    }

    found: Dependencies = {}
    for file, text in texts.items():
        module = module_of(root, file)
        needs = found.setdefault(module, {})
        for name in INCLUDE.findall(text):
            if header := included_file(root, file, name):
                needs.setdefault(module_of(root, header), f"includes {name}")
        body = re.sub(r"\bstruct\s+\w+", "", code[file])
        # A header may declare what several sources define.
        if file.suffix == ".h":
            body = re.sub(r"^extern\b[^;]*;", "", body, flags=re.MULTILINE)
        for name in sorted(owners.keys() & set(re.findall(r"\w+", body))):
            needs.setdefault(owners[name], f"uses {name}")
        needs.pop(module, None)
    return found


def layer_faults(found: Dependencies) -> list[str]:
    faults = []
    for module, needs in found.items():
        layer = layer_of(module)
        if layer is None:
            faults.append(f"{module} is in no layer")
            continue
        for other, reason in needs.items():
            theirs = layer_of(other)
            if theirs and theirs != layer and RANKS[theirs] >= RANKS[layer]:
                faults.append(f"{module} {reason}, but {theirs} is not below {layer}")
    return faults


def circle_faults(found: Dependencies) -> list[str]:
    """At most one for each layer. A circle through several has a layer fault."""
    faults = []
    for layer in RANKS:
        graph = {name: found[name] for name in found if layer_of(name) == layer}
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            circle = error.args[1][::-1]
            steps = (f"{a} {found[a][b]}" for a, b in zip(circle, circle[1:]))
            faults.append(f"circle in {layer}: {'; '.join(steps)}")
    return faults


def folder_faults(root: Path) -> list[str]:
    faults = [
        f"{folder.name}/ has no README with its duty"
        for folder in sorted(root.iterdir())
        if any(folder.glob("*.[ch]")) and not (folder / "README").is_file()
    ]
    loose = len(list(root.glob("*.c")))
    if loose > LOOSE_SOURCES_MAX:
        faults.append(f"{loose} sources have no folder, of {LOOSE_SOURCES_MAX} at most")
    return faults


def main(root: Path) -> int:
    found = dependencies(root)
    faults = layer_faults(found) + circle_faults(found) + folder_faults(root)
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
