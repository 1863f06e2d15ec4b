#!/usr/bin/python3
"""Measures `tappet prove` on the passing loop, and on lines of passing loops of up to 200 routes.

    bench/prove_scaling.py [--trains] [STATION...]

Any stations given are measured too. The exit status is 1 if anything is not proved, or if the time for each route is
greater on the longest line than on the shortest.
"""

import sys
import tempfile
from pathlib import Path

from measure import LOOP, generated, tappet

LOOPS = (6, 12, 25)


def measure(station: Path, flags: list[str]) -> float | None:
    """Prints a row, and gives the processor time for each route, or None unless everything is proved."""
    cost = tappet("prove", station, "--json", *flags)
    if not cost.output:
        return None
    report = cost.report()
    routes = sum(each["rule"] == "can-be-set" for each in report["properties"])
    counts = "".join(f"{report[key]:>10}" for key in ("proved", "undecided", "lemmas", "circuits"))
    print(f"{station.name:<20}{routes:>7}{counts}{cost.processor:>9.1f}{cost.wall:>9.1f}", flush=True)
    return cost.processor / max(routes, 1) if cost.status == 0 else None


def main() -> int:
    flags = [argument for argument in sys.argv[1:] if argument.startswith("--")]
    stations = [argument for argument in sys.argv[1:] if argument not in flags]
    print(f"{'station':<20} routes    proved undecided    lemmas  circuits    CPU s   wall s")
    costs = [measure(Path(station), flags) for station in [LOOP, *stations]]
    with tempfile.TemporaryDirectory() as folder:
        costs += [measure(generated(Path(folder), "--loops", loops), flags) for loops in LOOPS]
    return 1 if None in costs or costs[-1] > costs[-len(LOOPS)] else 0


if __name__ == "__main__":
    sys.exit(main())
