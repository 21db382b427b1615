# SPDX-License-Identifier: GPL-2.0-or-later
"""A daemon's vty socket, since vtysh takes a tenth of a second to start."""

import json
import socket

_LONGEST_WAIT = 600


class Vty:
    def __init__(self, router, daemon="ospf6d"):
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(_LONGEST_WAIT)
        self._socket.connect(f"/proc/{router.pid(daemon)}/root/run/frr/{daemon}.vty")
        self.show("enable")

    def close(self):
        self._socket.close()

    def show(self, command):
        self._socket.sendall(command.encode() + b"\0")
        answer = bytearray()
        while answer[-4:-1] != b"\0\0\0":
            part = self._socket.recv(1 << 16)
            if not part:
                raise ConnectionError(f"the daemon has gone during `{command}`")
            answer += part
        assert answer[-1] == 0, f"`{command}` failed:\n{answer[:-4].decode()}"
        return answer[:-4].decode()

    def show_json(self, command):
        return json.loads(self.show(f"{command} json"))
