"""A script: runs a program, and kills it when standard input closes.

The system closes that pipe when rvrp ends, however it ends. On Linux the program also dies with
this script, so killing both leaves nothing behind either.
"""

import ctypes
import os
import signal
import subprocess
import sys
import threading

_PR_SET_PDEATHSIG = 1


def _die_with_parent() -> None:
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _main() -> int:
    prepare = _die_with_parent if sys.platform == "linux" else None
    try:
        program = subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL, preexec_fn=prepare)
    except OSError as error:
        print(f"[error] {error}")
        return 1

    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        program.kill()

    threading.Thread(target=watch, daemon=True).start()
    code = program.wait()
    return code if code >= 0 else 128 - code


if __name__ == "__main__":
    sys.exit(_main())
