#!/usr/bin/python3
"""Runs whole campaigns on two threads, and holds them to their targets.

    bench/campaigns.py [NAME...]

The names are singles, eidsvoll, pairs, field and bus; by default the first two. Eidsvoll is found through
TAPPET_CORPUS. The exit status is 1 if a campaign has a finding, misses a reachable transition, or is too slow.
"""

import sys
import tempfile

from measure import LOOP, Unavailable, tappet, third_party

EIDSVOLL = "railml2/eidsvoll.railml"

# The arguments, the most seconds, and whether every reachable transition must be taken.
CAMPAIGNS = {
    "singles": ([LOOP], 30, True),
    "eidsvoll": ([EIDSVOLL], 600, True),
    "pairs": ([LOOP, "--pairs"], None, False),
    "field": ([LOOP, "--faults", "field"], None, False),
    "bus": ([LOOP, "--faults", "bus", "--runs", "1000"], None, False),
}


def measure(name: str) -> bool:
    (station, *flags), most_seconds, covering = CAMPAIGNS[name]
    try:
        station = station if station == LOOP else third_party(station)
    except Unavailable as reason:
        print(f"{name:10} is left out: {reason}")
        return True
    with tempfile.TemporaryDirectory() as folder:
        cost = tappet("campaign", station, *flags, "--out", folder, "--threads", 2, "--json")
    report = cost.report()
    statuses = [transition["status"] for transition in report["transitions"]]
    complaints = ["findings"] * cost.status
    complaints += ["transitions missed"] * (covering and "not taken" in statuses)
    complaints += [f"over {most_seconds} s"] * (most_seconds is not None and cost.wall > most_seconds)
    print(f"{name:10} {report['runs']:7} {report['trains_completed']:7} {statuses.count('taken'):7}/{len(statuses):<4}"
          f"{cost.processor:7.1f} {cost.wall:7.1f}  {', '.join(complaints)}", flush=True)
    return not complaints


def main() -> int:
    names = sys.argv[1:] or ["singles", "eidsvoll"]
    if not set(names) <= set(CAMPAIGNS):
        sys.exit(__doc__)
    print(f"{'campaign':10} {'runs':>7} {'trains':>7} {'transitions':>11} {'CPU s':>7} {'wall s':>7}")
    return int(not all([measure(name) for name in names]))


if __name__ == "__main__":
    sys.exit(main())
