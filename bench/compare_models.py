#!/usr/bin/python3
"""Compares the geographic and functional models at length, and prints a table of coverage and cost.

    TAPPET_CORPUS=DIR bench/compare_models.py

The passing loop gets a million random stimuli, and each third-party station 100,000. The exit status is 1 if there is
a divergence.
"""

import sys
from pathlib import Path

from measure import LOOP, Unavailable, tappet, third_party

THIRD_PARTY = ["robustrails/mini.xml", "railml2/eidsvoll.railml", "ts2/drain.json"]
EVENTS = ["set", "entered", "released", "forced"]


def measure(station: Path, stimuli: int) -> int:
    """Prints the station's row, and returns its number of divergences."""
    cost = tappet("compare", station, "--stimuli", stimuli, "--json")
    report = cost.report()
    random = report["sources"]["random"]
    cells = [station.name, report["routes"], random["stimuli"], report["stimuli"] - random["stimuli"], random["racing"]]
    cells += [f"{random[event]['times']} ({random[event]['routes']})" for event in EVENTS]
    cells += [len(report["divergences"]), f"{cost.processor:.1f}"]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return len(report["divergences"])


def main() -> int:
    runs = [(LOOP, 1_000_000)]
    try:
        runs += [(third_party(name), 100_000) for name in THIRD_PARTY]
    except Unavailable as reason:
        print(f"The third-party stations are left out: {reason}", file=sys.stderr)
    titles = ["Station", "Routes", "Random", "Other", "Racing", *map(str.title, EVENTS), "Divergences", "CPU s"]
    print("|", " | ".join(titles), "|\n|" + " --- |" * len(titles))
    return 1 if sum(measure(*run) for run in runs) else 0


if __name__ == "__main__":
    sys.exit(main())
