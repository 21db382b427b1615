# SPDX-License-Identifier: GPL-2.0-or-later
"""Files as other editors save them load, or the cause is named, whoever reads them.

    r1 ------- h1
"""

import codecs

import pytest
from lib.ospf6_sr.lab import lab_fixture
from lib.ospf6_sr.poll import eventually

from lib.ospf6_sr.reloading import RELOAD, run_on

pytestmark = [pytest.mark.ospf6d]

# mgmtd and ospf6d both take this line.
LINE = "ipv6 prefix-list p seq 5 permit any"
TEXT = f"!\n{LINE}\n"

READABLE = {
    "mark": f"{LINE}\n".encode("utf-8-sig"),
    "two marked files": "!\r\n".encode("utf-8-sig") + f"{LINE}\r\n".encode("utf-8-sig"),
    "odd comment": f"! café\u00a0\r\r\n{LINE}".encode("latin-1"),
}
UNREADABLE = {
    "CR": (TEXT.replace("\n", "\r").encode(), "1", "carriage return"),
    # The line starts where the reader's buffer ends.
    "long CR": (f"!\r{'!' * 8188}\r{LINE}\r".encode(), "1", "carriage return"),
    "UTF-16": (codecs.BOM_UTF16_LE + TEXT.encode("utf-16-le"), "1", "UTF-16"),
    "unmarked UTF-16": (TEXT.encode("utf-16-be"), "1", "UTF-16"),
    "no-break": (TEXT.replace(" p ", "\u00a0p ").encode(), "2", "no-break space"),
    "Latin-1": (TEXT.encode().replace(b" p ", b"\xa0p "), "2", "no-break space"),
    "zero-width": (TEXT.replace("any", "any\u200b").encode(), "2", "zero-width space"),
}
READERS = {
    "vtysh -f": "vtysh -f",
    "vtysh -b": "sh -c 'install -m 644 $0 /etc/frr/frr.conf && vtysh -b'",
    "vtysh -C": "vtysh -C -f",
    "reload": f"{RELOAD} --stdout --reload",
}


@lab_fixture
def lab(topology):
    topology.router("r1", ospf=False, locator=None)
    topology.host("h1")
    topology.link("r1", "h1", numbered=False)


def running(lab, daemon=""):
    return lab.r1.show(f"show running-config {daemon} no-header")


@pytest.mark.parametrize("reader", READERS)
def test_a_program_reads_the_line(lab, reader):
    for content in READABLE.values():
        rest = running(lab).encode()

        succeeded, output = run_on(lab.r1, READERS[reader], content + b"\n" + rest)

        assert succeeded and "line " not in output, output
        if reader != "vtysh -C":
            assert LINE in running(lab)
            lab.r1.configure(f"no {LINE}")


@pytest.mark.parametrize("reader", READERS)
def test_a_program_names_the_cause_and_changes_nothing(lab, reader):
    before = running(lab)
    for content, number, cause in UNREADABLE.values():
        succeeded, output = run_on(lab.r1, READERS[reader], content)

        assert not succeeded
        assert any(f"line {number}:" in x and cause in x for x in output.splitlines())
    assert running(lab) == before


def test_a_name_with_a_no_break_space_still_loads_with_a_warning(lab):
    text = "route-map m\u00a0 permit 1\n description a\u00a0b\n"

    succeeded, output = lab.r1.load(text)

    assert succeeded and text in running(lab)
    assert "line 1: % A no-break space" in output and "line 2" not in output
    lab.r1.configure("no route-map m\u00a0 permit 1")


def test_a_reload_names_a_line_that_is_not_utf_8(lab):
    content = "interface lo\n description café\n".encode("latin-1")

    succeeded, output = run_on(lab.r1, READERS["reload"], content)

    assert not succeeded and "UTF-8" in output and r"description caf\xe9" in output
    assert "Traceback" not in output


def test_a_reload_takes_a_mark_alone_for_an_empty_file(lab):
    succeeded, output = run_on(lab.r1, READERS["reload"], codecs.BOM_UTF8)

    assert not succeeded and "is an empty file" in output


@pytest.mark.parametrize("daemon", ["ospf6d", "mgmtd"])
def test_a_daemon_reads_its_own_file(lab, daemon):
    def start_with(content):
        lab.r1.stop_daemon(daemon)
        lab.r1.run("rm -f /etc/frr/frr.conf")
        install = f"install -m 644 /dev/stdin /etc/frr/{daemon}.conf <"
        assert run_on(lab.r1, install, content)[0]
        lab.r1.start_daemon(daemon, "")

    start_with(READABLE["mark"] + "no\u00a0ipv6\n!\rx\n".encode() + b"x\0y\0\n")

    eventually(lambda: LINE in running(lab, daemon))
    for cause in ("2: A no-break", "3: Lines end with", "4: The text is in UTF"):
        eventually(lambda: f"config line {cause}" in lab.r1.log(daemon), what=cause)
