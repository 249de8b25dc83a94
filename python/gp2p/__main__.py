"""Runs the program that comes with the package."""

import os
import signal
import sys
from pathlib import Path
from typing import NoReturn


def main() -> NoReturn:
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # which Python ignores
        signal.signal(number, signal.SIG_DFL)
    program = str(Path(__file__).parent / "bin" / "gp2p")
    os.execv(program, [program, *sys.argv[1:]])


if __name__ == "__main__":
    main()
