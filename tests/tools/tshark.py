# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs tshark with our dissector, and reads the trees that it adds."""

import os
import re
import shutil
import tempfile
from xml.etree import ElementTree

from project import TOP, run

DISSECTOR = TOP / "wireshark/ospf6-sr.lua"
PREFIX = "ospf6sr."
AS_NOBODY = "setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"


def tshark(capture, *arguments):
    """With no preferences, and no plugin but ours, even if a copy is installed.

    Wireshark lets only an ordinary user choose the directory of plugins.
    """
    user = AS_NOBODY if os.geteuid() == 0 else ()
    with tempfile.TemporaryDirectory(dir="/tmp") as directory:
        os.chmod(directory, 0o755)
        for file in DISSECTOR, capture:
            os.chmod(shutil.copy(file, directory), 0o644)
        result = run(
            *(*user, "tshark", "-n", "-r", capture.name, *arguments),
            cwd=directory,
            HOME=directory,
            WIRESHARK_CONFIG_DIR=directory,
            WIRESHARK_PLUGIN_DIR=directory,
        )
    assert "Lua" not in result.stderr, result.stderr
    return result.stdout


class Item:
    """A packet, an LSA or a TLV.

    `fields` holds (name, value) in order, with names that lack the prefix. Expert
    items are fields too. `children` are the LSAs or TLVs within.
    """

    def __init__(self, element):
        self.name, self.line = element.get("show"), element.get("showname")
        self.fields, self.children = [], []
        self._collect(element)

    def _collect(self, parent):
        for element in parent:
            name = element.get("name")
            if name in (f"{PREFIX}lsa", f"{PREFIX}tlv"):
                self.children.append(Item(element))
                continue
            if name.startswith(PREFIX):
                # Releases differ in how they write a Boolean.
                value = element.get("show")
                value = {"True": "1", "False": "0"}.get(value, value)
                self.fields.append((name.removeprefix(PREFIX), value))
            self._collect(element)

    def __getitem__(self, name):
        (value,) = self.values(name)
        return value

    def values(self, name):
        return [value for key, value in self.fields if key == name]

    def walk(self):
        yield self
        for child in self.children:
            yield from child.walk()

    def all(self, name):
        """The values of a field, here and in everything within."""
        return [value for item in self.walk() for value in item.values(name)]

    def experts(self):
        kinds = "malformed", "truncated", "undecoded"
        return {kind for kind in kinds if self.all(kind)}


def decode(capture, *options):
    """An Item for each packet."""
    pdml = tshark(capture, "-T", "pdml", *options)
    assert not (errors := re.findall(".*Lua Error.*", pdml)), errors[0]
    return [Item(packet) for packet in ElementTree.fromstring(pdml)]
