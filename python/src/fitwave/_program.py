"""The program that the package holds, and the command `fitwave` that starts it."""

import os
import signal
import subprocess
import sys
from pathlib import Path

PROGRAM = Path(__file__).parent / "bin" / ("fitwave.exe" if sys.platform == "win32" else "fitwave")


def main() -> None:
    arguments = [str(PROGRAM), *sys.argv[1:]]
    if sys.platform == "win32":
        # Windows cannot replace a process. Ctrl-C reaches the program too, which needs time to save its work.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(arguments))
    else:
        os.execv(PROGRAM, arguments)
