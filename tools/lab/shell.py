# SPDX-License-Identifier: GPL-2.0-or-later
"""The shell of "tools/demo --shell"."""

import os
import signal
import subprocess
from pathlib import Path

from .network import Network
from .report import heading
from .router import SHOW_SRV6
from .topology import DRAWING, HOSTS

HELP = f"""\
  r1                    vtysh on r1, and so on to r6; the same as: vtysh -N r1
  r1 -c '{SHOW_SRV6}'
  on h1 ping {HOSTS["h2"].address}
                        any command on any node; the same as: ip netns exec h1 ...
  on r4 tcpdump -nvi to-r3 ip6 proto 43
  lab                   the drawing and this text again
  exit                  ends the lab; only its logs remain

Each scene undoes its changes. Paste the commands that it printed to redo them.
"""


def _startup_file(network: Network) -> Path:
    directory = Path("/run/lab")
    directory.mkdir()
    (directory / "help").write_text(f"{DRAWING}\n{HELP}")
    lines = [
        "PS1='lab# ' HISTFILE=",
        'on() { ip netns exec "$@"; }',
        f"lab() {{ cat {directory}/help; }}",
        *(f'{name}() {{ vtysh -N {name} "$@"; }}' for name in network.routers),
    ]
    (directory / "bashrc").write_text("\n".join([*lines, ""]))
    return directory / "bashrc"


def run(network: Network) -> None:
    heading("The lab is yours")
    print(HELP)
    environment = {
        **os.environ,
        "PATH": f"{network.programs}:{os.environ['PATH']}",
        "VTYSH_HISTFILE": "/run/lab/vtysh-history",
    }
    # A handler, since the shell would inherit SIG_IGN.
    signal.signal(signal.SIGINT, lambda *_: None)
    subprocess.run(["bash", "--rcfile", _startup_file(network), "-i"], env=environment)
