"""The `exactnet` command."""

import os
import signal
import sys

from . import _native


def main() -> int:
    # The command watches for Ctrl-C itself.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(os.path.abspath(sys.argv[0]), sys.argv[1:])
