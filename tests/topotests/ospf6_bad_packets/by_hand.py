# SPDX-License-Identifier: GPL-2.0-or-later
"""Packets that the test neighbour would never send, from its namespace, on its link.

The module is also the program that sends them there.
"""

import hmac
import socket
import struct
import sys
from pathlib import Path

from lib.ospf6_sr.integrity import KEY_ID, PROTOCOL

HELLO, DESCRIPTION, REQUEST, UPDATE, ACKNOWLEDGMENT = range(1, 6)
OPTIONS, OPTION_L, OPTION_AT = 0x13, 0x200, 0x400
KEY = "sesame"
TRAILER_SIZE = 48

# RFC 5613 sections 2.2 and 2.5: three words, with an Extended Options TLV
LLS_BLOCK = struct.pack("!HHHHI", 0, 3, 1, 4, 0)

_CHECKSUM_OFFSET = 12


def packet(type, router, body, length=None):
    """RFC 5340 A.3.1, in the backbone"""
    if length is None:
        length = 16 + len(body)
    return struct.pack("!BBH4s8x", 3, type, length, socket.inet_aton(router)) + body


def hello(router, dead_interval, *, options=0, priority=1, padding=0, length=None):
    """RFC 5340 A.3.2; `padding` is a number of neighbours that do not exist."""
    word = priority << 24 | OPTIONS | options
    body = struct.pack("!IIHH8x", 1, word, 1, dead_interval) + b"\xf0" * 4 * padding
    return packet(HELLO, router, body, length)


def signed(data, source, sequence, *, key=KEY, length=TRAILER_SIZE):
    """Appends a trailer with HMAC-SHA-256 (RFC 7166 sections 4.1 and 4.5)."""
    head = data + struct.pack("!HHHHQ", 1, length, 0, KEY_ID, sequence)
    apad = socket.inet_pton(socket.AF_INET6, source) + bytes.fromhex("878fe1f3") * 4
    rest = bytes(length - TRAILER_SIZE)
    digest = hmac.digest(key.encode() + b"\0\1", head + apad + rest, "sha256")
    return head + digest + rest


def send(node, *packets, checksum=True):
    """Sends each packet once, in order, to AllSPFRouters on the node's only link."""
    (interface,) = node.interfaces
    path = Path(node.gear.gearlogdir, "packets.hex")
    path.write_text("".join(f"{each.hex()}\n" for each in packets))
    program = f"PYTHONPATH={Path(__file__).parents[1]} {sys.executable} {__file__}"
    node.run(f"{program} {interface} {path} {checksum}")


def main(interface, path, checksum):
    sock = socket.socket(socket.AF_INET6, socket.SOCK_RAW, PROTOCOL)
    sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_LOOP, 0)
    if checksum == "True":
        sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_CHECKSUM, _CHECKSUM_OFFSET)
    destination = ("ff02::5", 0, 0, socket.if_nametoindex(interface))
    for line in Path(path).read_text().splitlines():
        sock.sendto(bytes.fromhex(line), destination)


if __name__ == "__main__":
    main(*sys.argv[1:])
