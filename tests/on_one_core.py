"""Run a command on a core that no other test has taken, or on all if none is left.

CTest's PROCESSOR_AFFINITY would do this, but has no effect in Debian's build of it.
"""

import contextlib
import fcntl
import os
import sys

for core in sorted(os.sched_getaffinity(0)):
    lock = os.open(f"core_{core}.lock", os.O_CREAT | os.O_RDONLY, 0o644)
    with contextlib.suppress(BlockingIOError):
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        os.set_inheritable(lock, True)
        os.sched_setaffinity(0, {core})
        break
os.execvp(sys.argv[1], sys.argv[1:])
