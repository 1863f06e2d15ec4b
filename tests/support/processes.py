"""What Linux shows of the processes that a test or benchmark has started."""

import time
from pathlib import Path


def wait_until(condition, what, seconds=120):
    """Returns the first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {seconds} s in vain until {what}")
        time.sleep(0.1)
    return value


def _read(pid, name):
    try:
        return Path(f"/proc/{pid}/{name}").read_text()
    except OSError:
        return ""


def state_of(pid):
    """Such as "S" for sleeping or "T" for stopped; empty once the process has ended."""
    return _read(pid, "stat").rpartition(") ")[2][:1].strip("ZX")


def children_of(pid):
    return [int(child) for child in _read(pid, f"task/{pid}/children").split()]


def nodes_of(pid):
    """The living children of a `tappet run`, by name."""
    return {
        word.removeprefix("--name="): child
        for child in children_of(pid)
        for word in _read(child, "cmdline").split("\0")
        if word.startswith("--name=")
    }


def private_kib(pid):
    """The memory that the process has written, and so shares with no other."""
    fields = dict(line.split(":") for line in _read(pid, "smaps_rollup").splitlines()[1:])
    return int(fields["Anonymous"].split()[0])
