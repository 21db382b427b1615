# SPDX-License-Identifier: GPL-2.0-or-later
"""The manual's examples and its list of commands, against the real daemons."""

import re
import textwrap

import pytest
from project import BUILDDIR, TOP, run

PAGES = sorted(TOP.glob("doc/*.rst"))
BLOCK = re.compile(r"(?m)^( *)\.\. code-block:: frr\n((?:\n|\1 +.*\n)+)")
NODES = ("segment-routing srv6", "segment-routing mpls", "flex-algo 128")
SUBNODES = ("node-msd", "policy color 1 endpoint 2001:db8::1")

# Beyond mgmtd, zebra and ospf6d
DAEMON_FOR = {"router bgp": "bgpd", "router isis": "isisd", "ipv6 route": "staticd"}
DAEMON_FOR["router ospf\n"] = "ospfd"


def examples():
    for page in PAGES:
        for number, (_, block) in enumerate(BLOCK.findall(page.read_text()), 1):
            yield pytest.param(textwrap.dedent(block), id=f"{page.stem} {number}")
    for block in re.findall(
        r"(?ms)^```frr\n(.*?)^```", (TOP / "README.md").read_text()
    ):
        yield pytest.param(block, id="README")


def on_a_new_router(command, daemons=(), **variables):
    script = f"""
        PATH=$PWD/build/bin:$PATH
        touch /etc/frr/vtysh.conf
        for daemon in mgmtd zebra ospf6d {" ".join(daemons)}; do $daemon -d; done
        {command}
    """
    sandbox = TOP / "tools/sandbox"
    settings = (f"{name}={value}" for name, value in variables.items())
    return run(
        *(sandbox, "env", *settings, "sh", "-ec", script),
        cwd=BUILDDIR,
        SRV6_BUILDDIR=BUILDDIR,
    )


@pytest.mark.parametrize("example", examples())
def test_an_example_loads_and_reads_back(example):
    result = on_a_new_router(
        'echo "$EXAMPLE" >/tmp/frr.conf; vtysh -f /tmp/frr.conf; vtysh -c "show run"',
        [daemon for line, daemon in DAEMON_FOR.items() if line in example],
        EXAMPLE=example,
    )

    shown = [line.split() for line in result.stdout.splitlines()]
    for words in map(str.split, example.splitlines()):
        # zebra writes forwarding only when it is off, and adds a locator's lengths.
        if words not in ([], ["!"], ["ipv6", "forwarding"]):
            assert any(line[: len(words)] == words for line in shown), words


def test_no_configuration_hides_in_another_kind_of_block():
    for page in [*PAGES, TOP / "README.md"]:
        text = re.sub(r"(?ms)^```frr\n.*?^```", "", BLOCK.sub("", page.read_text()))

        assert not re.search(r"(?m)^ *(router ospf6|interface \w+)$", text), page.name


def test_every_command_is_described_and_in_the_reference():
    lists = [f"'router ospf6' -c '{node}'" for node in NODES]
    lists += [f"{lists[0]} -c '{node}'" for node in SUBNODES]
    output = on_a_new_router(
        "; echo ===; ".join(f"vtysh -c configure -c {each} -c list" for each in lists)
    ).stdout
    nodes = [set(part.strip("\n").splitlines()) for part in output.split("===\n")]
    ours = set.union(*nodes) - set.intersection(*nodes)

    def keywords(text):
        return set(re.findall(r"(?<![\w$])[a-z][a-z0-9-]+", text))

    manual = "".join(page.read_text() for page in PAGES)
    described = keywords("\n".join(re.findall(r"\.\. clicmd:: (.*)", manual)))
    wanted = keywords("\n".join(ours)) - {"no"}
    assert "global-block" in wanted and wanted <= described
    assert wanted <= keywords((TOP / "doc/commands.rst").read_text())
