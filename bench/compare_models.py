#!/usr/bin/python3
"""Compares the geographic and functional models at length, and prints a table of coverage and cost.

    TAPPET_CORPUS=DIR bench/compare_models.py

The passing loop gets a million random stimuli, and each third-party station 100,000. The exit status is 1 if there is
a divergence.
"""

import json
import os
import resource
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TAPPET = os.environ.get("TAPPET", str(ROOT / "build" / "tappet"))
THIRD_PARTY = ["robustrails/mini.xml", "railml2/eidsvoll.railml", "ts2/drain.json"]
EVENTS = ["set", "entered", "released", "forced"]


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(station, stimuli):
    """Prints the station's row, and returns its number of divergences."""
    before = children_seconds()
    command = [TAPPET, "compare", station, "--stimuli", str(stimuli), "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    if not done.stdout:
        sys.exit(done.stderr)
    report = json.loads(done.stdout)
    random = report["sources"]["random"]
    cells = [station.name, report["routes"], random["stimuli"], report["stimuli"] - random["stimuli"], random["racing"]]
    cells += [f"{random[event]['times']} ({random[event]['routes']})" for event in EVENTS]
    cells += [len(report["divergences"]), f"{children_seconds() - before:.1f}"]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return len(report["divergences"])


def main():
    runs = [(ROOT / "examples" / "passing-loop.yaml", 1_000_000)]
    if corpus := os.environ.get("TAPPET_CORPUS"):
        runs += [(Path(corpus) / name, 100_000) for name in THIRD_PARTY]
    else:
        print("TAPPET_CORPUS is not set: the third-party stations are left out", file=sys.stderr)
    titles = ["Station", "Routes", "Random", "Other", "Racing", *map(str.title, EVENTS), "Divergences", "CPU s"]
    print("|", " | ".join(titles), "|\n|" + " --- |" * len(titles))
    return 1 if sum(measure(*run) for run in runs) else 0


if __name__ == "__main__":
    sys.exit(main())
