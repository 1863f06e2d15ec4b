"""What the benchmarks share: the programs, the stations, and timing a command beside its baseline."""

import json
import os
import resource
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from support.program import CORPUS, EXAMPLES, TAPPET  # noqa: E402

BUILD = Path(TAPPET).parent
LOOP = EXAMPLES / "passing-loop.yaml"


class Unavailable(Exception):
    """The benchmark needs something that this machine lacks."""


@dataclass
class Cost:
    processor: float  # Seconds, user and system, with those of its children.
    wall: float
    status: int
    output: str

    def report(self) -> Any:
        return json.loads(self.output)


@dataclass
class Row:
    """A line of the table that bench/run prints."""
    what: str
    measured: str
    baseline: str
    ratio: str
    target: str
    met: bool


def ratio_row(what: str, measured: float, baseline: float, unit: str, most: float) -> Row:
    return Row(what, f"{measured:.3g} {unit}", f"{baseline:.3g} {unit}", f"{measured / baseline:.2f}",
               f"at most {most:g}", measured <= most * baseline)


def third_party(name: str) -> Path:
    if CORPUS is None or not (CORPUS / name).exists():
        raise Unavailable(f"TAPPET_CORPUS names no folder with {name}")
    return CORPUS / name


def _processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cost_of(*command: object) -> Cost:
    """Ends the benchmark if the command finds its input unusable, or dies."""
    wall, processor = time.monotonic(), _processor_seconds()
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1, 3):
        sys.exit(done.stderr)
    return Cost(_processor_seconds() - processor, time.monotonic() - wall, done.returncode, done.stdout)


def tappet(*arguments: object) -> Cost:
    return cost_of(TAPPET, *arguments)


def peak_megabytes(*arguments: object) -> float:
    """By GNU time, because a child of this script would count Python's own memory as its peak."""
    done = subprocess.run(["/usr/bin/time", "-f", "%M", TAPPET, *map(str, arguments)], capture_output=True, text=True,
                          check=False)
    return int(done.stderr.split()[-1]) * 1024 / 1e6


def generated(folder: Path, flag: str, size: int) -> Path:
    station = folder / f"{size}{flag[1:]}.yaml"
    tappet("generate", flag, size, "-o", station)
    return station


def interleaved(times: int, *measures: Callable[[], float]) -> list[float]:
    """The median of each. They take turns, so that a change in the machine's pace meets all alike."""
    times = int(os.environ.get("TIMES", times))
    return [statistics.median(each) for each in zip(*([measure() for measure in measures] for _ in range(times)))]
