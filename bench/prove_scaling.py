#!/usr/bin/python3
"""Measures `tappet prove` on the passing loop, and on lines of passing loops of up to 200 routes.

    bench/prove_scaling.py [--trains] [STATION...]

Any stations given are measured too. The exit status is 1 if anything is not proved, or if the time for each route is
greater on the longest line than on the shortest.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TAPPET = os.environ.get("TAPPET", str(ROOT / "build" / "tappet"))
LOOPS = (6, 25)


def processor_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(station, flags):
    """Prints a row, and gives the processor time for each route, or None unless everything is proved."""
    wall, processor = time.monotonic(), processor_seconds()
    done = subprocess.run([TAPPET, "prove", station, "--json", *flags], stdout=subprocess.PIPE, text=True)
    wall, processor = time.monotonic() - wall, processor_seconds() - processor
    if not done.stdout:
        return None
    report = json.loads(done.stdout)
    routes = sum(each["rule"] == "can-be-set" for each in report["properties"])
    counts = "".join(f"{report[key]:>10}" for key in ("proved", "undecided", "lemmas", "circuits"))
    print(f"{Path(station).name:<20}{routes:>7}{counts}{processor:>9.1f}{wall:>9.1f}", flush=True)
    return processor / max(routes, 1) if done.returncode == 0 else None


def main():
    flags = [argument for argument in sys.argv[1:] if argument.startswith("--")]
    stations = [argument for argument in sys.argv[1:] if argument not in flags]
    print(f"{'station':<20} routes    proved undecided    lemmas  circuits    CPU s   wall s")
    costs = [measure(station, flags) for station in [ROOT / "examples" / "passing-loop.yaml", *stations]]
    with tempfile.TemporaryDirectory() as scratch:
        for loops in LOOPS:
            line = f"{scratch}/{loops}-loops.yaml"
            subprocess.run([TAPPET, "generate", "--loops", str(loops), "-o", line], check=True, capture_output=True)
            costs.append(measure(line, flags))
    return 1 if None in costs or costs[-1] > costs[-len(LOOPS)] else 0


if __name__ == "__main__":
    sys.exit(main())
