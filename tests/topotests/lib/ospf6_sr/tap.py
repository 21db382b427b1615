# SPDX-License-Identifier: GPL-2.0-or-later
"""The frames on all interfaces of a network namespace.

They go through a ring, into which the kernel copies them at once. A plain packet socket
shares their memory, and would show the segment that an End SID writes there afterwards.
"""

import mmap
import socket
import struct

_ETH_P_ALL = 3
_SOL_PACKET = 263
_PACKET_RX_RING = 5
_PACKET_VERSION = 10
_TPACKET_V2 = 1

# Enough for an SRH of the greatest length, and for a packet that visits all its SIDs.
_SLOT_SIZE = 4096
_SLOTS = 320
_BLOCK_SIZE = 1 << 16
# struct tpacket2_hdr and struct sockaddr_ll: size, offset, ifindex, direction
_SLOT_HEADER = struct.Struct("=8xIH18x4xi2xB")
_STATUS_SIZE = 4


class Tap(socket.socket):
    """Captures in the namespace in which it is made."""

    def __init__(self):
        super().__init__(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(_ETH_P_ALL))
        self.setsockopt(_SOL_PACKET, _PACKET_VERSION, _TPACKET_V2)
        size = _SLOTS * _SLOT_SIZE
        blocks = size // _BLOCK_SIZE
        layout = struct.pack("=4I", _BLOCK_SIZE, blocks, _SLOT_SIZE, _SLOTS)
        self.setsockopt(_SOL_PACKET, _PACKET_RX_RING, layout)
        self._ring = mmap.mmap(self.fileno(), size)
        self._next = 0
        self._names = dict(socket.if_nameindex())

    def close(self):
        self._ring.close()
        super().close()

    def frames(self):
        """Those since the last call: (interface, socket.PACKET_* direction, bytes)."""
        while True:
            slot = self._next * _SLOT_SIZE
            if not any(self._ring[slot:slot + _STATUS_SIZE]):
                return
            size, offset, index, direction = _SLOT_HEADER.unpack_from(self._ring, slot)
            frame = self._ring[slot + offset:slot + offset + size]
            self._ring[slot:slot + _STATUS_SIZE] = bytes(_STATUS_SIZE)
            self._next = (self._next + 1) % _SLOTS
            yield self._names.get(index), direction, frame
