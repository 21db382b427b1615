# SPDX-License-Identifier: GPL-2.0-or-later
"""Brings the lab up, plays the scenes, and optionally opens a shell."""

import argparse
import sys
from pathlib import Path

from . import shell, topology
from .network import Network
from .report import Failure, heading
from .scenes import SCENES


def play(network: Network) -> bool:
    try:
        heading("The network")
        print(topology.DRAWING)
        network.start()
        for scene in SCENES:
            scene(network)
    except Failure as failure:
        log = failure.log or network.save_state()
        print(f"\nerror: {failure}\n  log: {log}", file=sys.stderr)
        return False
    print(f"\nEvery packet took its path. Logs and captures: {network.logs}")
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="where the daemons and vtysh are")
    parser.add_argument("logs", type=Path, help="a directory for logs and captures")
    parser.add_argument("--shell", action="store_true")
    arguments = parser.parse_args()

    network = Network(arguments.programs, arguments.logs)
    try:
        passed = play(network)
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        return 130
    if arguments.shell:
        shell.run(network)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
