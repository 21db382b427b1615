# SPDX-License-Identifier: GPL-2.0-or-later
"""The linter of the layers, on small trees that break one rule each."""

import sys

import pytest
from project import TOP, run, write

SOUND = {
    "db/README": "The database\n",
    "db/store.h": "extern void store(void);\n",
    "db/store.c": '#include "store.h"\n/* choose() */\nvoid store(void)\n{\n}\n',
    "route/README": "The routes\n",
    "route/all.h": "extern void choose(void);\nextern void queue(void);\n",
    "route/choose.h": '#include "ospf6d/db/store.h"\n',
    "route/choose.c": "void choose(void)\n{\n\tstore();\n}\n",
    "route/queue.h": "",
    "route/queue.c": "void queue(void)\n{\n\tchoose();\n}\n",
}
UPWARD = "but route is not below db"


def lint(directory, files):
    for name, text in files.items():
        write(directory / name, text)
    return run(sys.executable, "-B", TOP / "tools/layers.py", directory, check=False)


def test_sound_tree_passes(tmp_path):
    result = lint(tmp_path, SOUND)

    assert (result.returncode, result.stdout) == (0, "")


@pytest.mark.parametrize(
    "files, complaint",
    [
        ({"db/a.c": '#include "ospf6d/route/choose.h"\n'}, UPWARD),
        ({"db/a.h": '#include "../route/choose.h"\n'}, UPWARD),
        ({"db/a.c": "extern void choose(void);\n"}, f"uses choose, {UPWARD}"),
        ({"ospf6_srv6.c": '#include "route/choose.h"\n'}, "route is not below sid"),
        (
            {"wire/a.h": '#include "ospf6d/path/b.h"\n', "path/b.h": ""},
            "path is not below wire",
        ),
        ({"route/choose.h": '#include "ospf6d/route/queue.h"\n'}, "circle in route"),
        ({"route/choose.c": "void choose(void)\n{\n\tqueue();\n}\n"}, "uses queue"),
        ({"ospf6_new.c": ""}, "ospf6_new is in no layer"),
        ({"misc/a.c": ""}, "misc/a is in no layer"),
        ({"fib/a.c": ""}, "fib/ has no README"),
        ({f"ospf6_{n}.c": "" for n in range(13)}, "13 sources have no folder"),
    ],
)
def test_broken_rule_fails(tmp_path, files, complaint):
    result = lint(tmp_path, SOUND | files)

    assert result.returncode == 1
    assert complaint in result.stdout
