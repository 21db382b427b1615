# SPDX-License-Identifier: GPL-2.0-or-later
"""Hearing a node's kernel announce its links and routes."""

import socket

from .trace import inside

LINKS, IPV6_ROUTES = 0x1, 0x400
_SO_RCVBUFFORCE = 33


def listen(node, groups):
    """A socket with room for a large table's worth of messages."""
    with inside(node):
        listener = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW)
    listener.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 1 << 27)
    listener.bind((0, groups))
    return listener
