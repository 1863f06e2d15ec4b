"""Measures Tappet beside its baselines, and prints a table. The exit status is 1 if a target is missed.

    bench/run [NAME...]

Each figure is a median of runs that take turns with their baseline; TIMES sets how many. Use an idle machine.
"""

import sys
import tempfile
from pathlib import Path

import live_round
import virtual_time
from measure import Unavailable

BENCHMARKS = {
    "round": live_round.processor_time,
    "shortest": live_round.shortest_round,
    "logic": virtual_time.logic_only,
    "bus": virtual_time.full_bus,
    "cores": virtual_time.two_cores,
    "proof": virtual_time.proof,
    "growth": virtual_time.growth,
    "footprint": live_round.footprint,
}


def main() -> int:
    names = sys.argv[1:] or list(BENCHMARKS)
    if not set(names) <= set(BENCHMARKS):
        print(f"{__doc__}The names are {', '.join(BENCHMARKS)}.", file=sys.stderr)
        return 2
    print("| What | Measured | Baseline | Ratio | Target | Met |\n" + "| --- " * 6 + "|")
    all_met = True
    for name in names:
        try:
            with tempfile.TemporaryDirectory() as folder:
                for row in BENCHMARKS[name](Path(folder)):
                    cells = [row.what, row.measured, row.baseline, row.ratio, row.target, "yes" if row.met else "no"]
                    print("|", " | ".join(cells), "|", flush=True)
                    all_met = all_met and row.met
        except Unavailable as reason:
            print(f"{name} is left out: {reason}", file=sys.stderr)
    return int(not all_met)


if __name__ == "__main__":
    sys.exit(main())
