# SPDX-License-Identifier: GPL-2.0-or-later
"""Records the OSPF packets that a node sends and receives."""

import ctypes
import socket
import struct
import threading
import time
from pathlib import Path

from .capture import ETH_P_ALL, SNAP_LENGTH, pcap_header, pcap_record
from .node import Node

SO_ATTACH_FILTER = 26
NEXT_HEADER_OFFSET, IPPROTO_OSPF = 6, 89

# Classic BPF, so that a stream of pings costs the lab's process nothing
LOAD_OCTET, JUMP_IF_EQUAL, RETURN = 0x30, 0x15, 0x06
ONLY_OSPF = [
    (LOAD_OCTET, 0, 0, NEXT_HEADER_OFFSET),
    (JUMP_IF_EQUAL, 0, 1, IPPROTO_OSPF),
    (RETURN, 0, 0, SNAP_LENGTH),
    (RETURN, 0, 0, 0),
]


def record_ospf(node: Node, path: Path) -> None:
    """Goes on until the lab ends. Call it before the node has links."""
    with node.inside():
        listener = socket.socket(
            socket.AF_PACKET, socket.SOCK_DGRAM, socket.htons(ETH_P_ALL)
        )
    code = b"".join(struct.pack("HBBI", *instruction) for instruction in ONLY_OSPF)
    buffer = ctypes.create_string_buffer(code)
    program = struct.pack("HP", len(ONLY_OSPF), ctypes.addressof(buffer))
    listener.setsockopt(socket.SOL_SOCKET, SO_ATTACH_FILTER, program)

    def copy() -> None:
        # Unbuffered, so that the file is complete whenever the lab ends
        with path.open("wb", buffering=0) as file:
            file.write(pcap_header())
            while packet := listener.recv(SNAP_LENGTH):
                file.write(pcap_record(divmod(time.time_ns(), 10**9), packet))

    threading.Thread(target=copy, daemon=True).start()
