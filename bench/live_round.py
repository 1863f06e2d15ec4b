"""A live cluster beside bare ZeroMQ: processor time for a round, the shortest round that holds, and memory."""

import json
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Callable, Iterator

from measure import BUILD, LOOP, TAPPET, Row, generated, interleaved, ratio_row, tappet
from support.processes import children_of, nodes_of, private_kib

Command = Callable[[Path, int, float, float], list[str]]

# Milliseconds. Each is about a quarter longer than the one before.
ROUNDS = [2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50, 64, 80, 100, 128, 160, 200]
ROUNDS_IN_A_TRIAL = 2000
START_SECONDS = 4
WINDOW_SECONDS = 5


def run(station: Path, nodes: int, round_ms: float, seconds: float) -> list[str]:
    return [TAPPET, "run", str(station), "--nodes", str(nodes), "--round", f"{round_ms}ms", "--for", f"{seconds}s",
            "--no-panel", "--json"]


def bare(station: Path, nodes: int, round_ms: float, seconds: float) -> list[str]:
    return [str(BUILD / "bare_bus"), str(station), str(nodes), f"{round_ms}ms", f"{seconds}s"]


@contextmanager
def running(command: list[str]) -> Iterator[int]:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            time.sleep(START_SECONDS)
            yield process.pid
        finally:
            process.kill()


def nanoseconds_on_processor(parent: int) -> int:
    threads = [thread for pid in (parent, *children_of(parent)) for thread in Path(f"/proc/{pid}/task").iterdir()]
    return sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads)


def milliseconds_a_round(command: Command, station: Path, nodes: int, round_ms: float) -> float:
    with running(command(station, nodes, round_ms, 600)) as pid:
        began, before = time.monotonic(), nanoseconds_on_processor(pid)
        time.sleep(WINDOW_SECONDS)
        return (nanoseconds_on_processor(pid) - before) / 1e9 / (time.monotonic() - began) * round_ms


def holds(command: list[str]) -> bool:
    report = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    return not report.get("silent") and report["missed_rounds"] < report["rounds"] / 1000


def clusters(folder: Path) -> list[tuple[Path, int, float]]:
    return [(LOOP, 18, 50), (generated(folder, "--objects", 120), 100, 100)]


def processor_time(folder: Path) -> Iterator[Row]:
    for cluster in clusters(folder):
        ours, floor = interleaved(3, lambda: milliseconds_a_round(run, *cluster),
                                  lambda: milliseconds_a_round(bare, *cluster))
        yield ratio_row(f"Processor time for a live round, {cluster[1]} nodes", ours, floor, "ms", 1.3)


def shortest_round(folder: Path) -> Iterator[Row]:
    """Both climb the same ladder of rounds, in turn, from the first that two cores could carry at all."""
    for station, nodes, usual in clusters(folder):
        least = milliseconds_a_round(bare, station, nodes, usual) / 2
        found: dict[Command, float] = {}
        for round_ms in (each for each in ROUNDS if each > least):
            for command in (each for each in (bare, run) if each not in found):
                # A short trial first, which spares the long one wherever the round is far too short.
                if all(holds(command(station, nodes, round_ms, rounds * round_ms / 1000))
                       for rounds in (ROUNDS_IN_A_TRIAL // 10, ROUNDS_IN_A_TRIAL)):
                    found[command] = round_ms
        yield ratio_row(f"Shortest round with under 0.1% missed, {nodes} nodes", found.get(run, float("inf")),
                        found.get(bare, float("nan")), "ms", 1.5)


def footprint(folder: Path) -> Iterator[Row]:
    with running(run(LOOP, 18, 50, 600)) as pid:
        time.sleep(WINDOW_SECONDS)
        memory = max(private_kib(child) for name, child in nodes_of(pid).items() if "coupler" not in name) * 1024 / 1e6
    yield Row("Private memory of the largest controller", f"{memory:.2g} MB", "", "", "under 4 MB", memory < 4)
    tappet("deploy", LOOP, "--out", folder / "loop")
    image = sum(file.stat().st_size for file in (folder / "loop" / "image").rglob("*") if file.is_file()) / 1e6
    yield Row("The image's files", f"{image:.3g} MB", "", "", "under 20 MB", image < 20)
