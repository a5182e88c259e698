"""The command `tenon` of a wheel, which has the program inside the package."""

import os
import signal
import sys


def main() -> None:
    # Python ignores this signal, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(os.path.join(os.path.dirname(__file__), "tenon"), ["tenon", *sys.argv[1:]])
