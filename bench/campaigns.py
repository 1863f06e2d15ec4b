#!/usr/bin/python3
"""Runs whole campaigns on two threads, and holds them to their targets.

    bench/campaigns.py [NAME...]

The names are singles, eidsvoll, pairs, field and bus; by default the first two. Eidsvoll is found through
TAPPET_CORPUS. The exit status is 1 if a campaign has a finding, misses a reachable transition, or is too slow.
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
LOOP = ROOT / "examples" / "passing-loop.yaml"
EIDSVOLL = Path(os.environ.get("TAPPET_CORPUS", "TAPPET_CORPUS")) / "railml2" / "eidsvoll.railml"

# The arguments, the most seconds, and whether every reachable transition must be taken.
CAMPAIGNS = {
    "singles": ([LOOP], 30, True),
    "eidsvoll": ([EIDSVOLL], 600, True),
    "pairs": ([LOOP, "--pairs"], None, False),
    "field": ([LOOP, "--faults", "field"], None, False),
    "bus": ([LOOP, "--faults", "bus", "--runs", "1000"], None, False),
}


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(name):
    arguments, most_seconds, covering = CAMPAIGNS[name]
    if not arguments[0].exists():
        print(f"{name:10} skipped: there is no {arguments[0]}")
        return True
    with tempfile.TemporaryDirectory() as folder:
        began, used = time.monotonic(), children_seconds()
        done = subprocess.run([TAPPET, "campaign", *arguments, "--out", folder, "--threads", "2", "--json"],
                              capture_output=True, text=True)
        wall, used = time.monotonic() - began, children_seconds() - used
    if done.returncode > 1:
        sys.exit(done.stderr)
    report = json.loads(done.stdout)
    statuses = [transition["status"] for transition in report["transitions"]]
    complaints = ["findings"] * done.returncode
    complaints += ["transitions missed"] * (covering and "not taken" in statuses)
    complaints += [f"over {most_seconds} s"] * (most_seconds is not None and wall > most_seconds)
    print(f"{name:10} {report['runs']:7} {report['trains_completed']:7} {statuses.count('taken'):7}/{len(statuses):<4}"
          f"{used:7.1f} {wall:7.1f}  {', '.join(complaints)}", flush=True)
    return not complaints


def main():
    names = sys.argv[1:] or ["singles", "eidsvoll"]
    if not set(names) <= set(CAMPAIGNS):
        sys.exit(__doc__)
    print(f"{'campaign':10} {'runs':>7} {'trains':>7} {'transitions':>11} {'CPU s':>7} {'wall s':>7}")
    return int(not all([measure(name) for name in names]))


if __name__ == "__main__":
    sys.exit(main())
