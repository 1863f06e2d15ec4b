#!/usr/bin/python3
"""Measures `tappet check` on generated stations of one and ten times the size of London Liverpool Street.

    bench/check_scaling.py [STATION...]

Any stations given are measured too. The exit status is 1 if ten times the size costs over twelve times as much.
"""

import sys
import tempfile
from pathlib import Path

from measure import generated, interleaved, peak_megabytes, tappet

LIVERPOOL_STREET_OBJECTS = 350
RUNS = 11
MOST_GROWTH = 12


def measure(station: Path) -> tuple[int, float, float]:
    report = tappet("check", station, "--json").report()
    objects = report["sections"] + report["points"] + report["signals"]
    [seconds] = interleaved(RUNS, lambda: tappet("check", station).processor)
    megabytes = peak_megabytes("check", station)
    print(f"{station.name:24} {objects:8} {report['routes']:7} {seconds * 1000:8.1f} {megabytes:8.1f}")
    return objects, seconds, megabytes


def main() -> int:
    print(f"{'station':24} {'objects':>8} {'routes':>7} {'CPU ms':>8} {'peak MB':>8}")
    for station in sys.argv[1:]:
        measure(Path(station))
    with tempfile.TemporaryDirectory() as folder:
        results = [measure(generated(Path(folder), "--objects", times * LIVERPOOL_STREET_OBJECTS)) for times in (1, 10)]
    size, time, memory = (large / small for small, large in zip(*results))
    print(f"{size:.1f} times the objects: {time:.1f} times the time, {memory:.1f} times the memory")
    return int(max(time, memory) * 10 / size > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
