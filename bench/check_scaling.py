#!/usr/bin/python3
"""Measures `tappet check` on generated stations of one and ten times the size of London Liverpool Street.

    bench/check_scaling.py [STATION...]

Any stations given are measured too. The exit status is 1 if ten times the size costs over twelve times as much.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

TAPPET = os.environ.get("TAPPET", str(Path(__file__).resolve().parents[1] / "build" / "tappet"))
LIVERPOOL_STREET_OBJECTS = 350
RUNS = 11
MOST_GROWTH = 12


def processor_seconds(station):
    with subprocess.Popen([TAPPET, "check", station], stdout=subprocess.DEVNULL) as process:
        usage = os.wait4(process.pid, 0)[2]
    return usage.ru_utime + usage.ru_stime


def peak_megabytes(station):
    """By GNU time, because a child of this script would count Python's own memory as its peak."""
    done = subprocess.run(["/usr/bin/time", "-f", "%M", TAPPET, "check", station], capture_output=True, text=True)
    return int(done.stderr.split()[-1]) * 1024 / 1e6


def measure(station):
    done = subprocess.run([TAPPET, "check", station, "--json"], capture_output=True, text=True)
    if done.returncode > 1:
        sys.exit(done.stderr)
    report = json.loads(done.stdout)
    objects = report["sections"] + report["points"] + report["signals"]
    seconds = statistics.median(processor_seconds(station) for _ in range(RUNS))
    megabytes = peak_megabytes(station)
    print(f"{Path(station).name:24} {objects:8} {report['routes']:7} {seconds * 1000:8.1f} {megabytes:8.1f}")
    return objects, seconds, megabytes


def main():
    print(f"{'station':24} {'objects':>8} {'routes':>7} {'CPU ms':>8} {'peak MB':>8}")
    for station in sys.argv[1:]:
        measure(station)
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for times in (1, 10):
            station = f"{folder}/generated-{times}x.yaml"
            subprocess.run([TAPPET, "generate", "--objects", str(times * LIVERPOOL_STREET_OBJECTS), "-o", station],
                           check=True, capture_output=True)
            results.append(measure(station))
    size, time, memory = (large / small for small, large in zip(*results))
    print(f"{size:.1f} times the objects: {time:.1f} times the time, {memory:.1f} times the memory")
    return int(max(time, memory) * 10 / size > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
