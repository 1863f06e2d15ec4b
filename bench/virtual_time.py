"""The simulators, campaigns and proofs beside their baselines."""

import math
import tempfile
from pathlib import Path
from typing import Iterator

from measure import BUILD, LOOP, Row, cost_of, generated, interleaved, peak_megabytes, ratio_row, tappet, third_party

ROUND_SECONDS = 0.05
# With the routes that admit trains, a line of this many passing loops has 98 routes.
LOOPS_FOR_96_ROUTES = 12


def logic_only(_folder: Path) -> Iterator[Row]:
    station = third_party("railml2/eidsvoll.railml")

    def for_an_object_and_round() -> float:
        cost = tappet("sim", station, "--logic-only", "--for", "24h", "--json")
        return cost.processor * 1e9 / cost.report()["objects"] / cost.report()["rounds"]

    def reaction(which: int) -> float:
        return float(cost_of(BUILD / "bare_chart").output.split()[which])

    ours, staying, moving = interleaved(5, for_an_object_and_round, lambda: reaction(0), lambda: reaction(1))
    yield ratio_row("Logic-only Eidsvoll with traffic, for an object and round", ours, staying, "ns", 2)
    yield ratio_row("The same, against a reaction that takes a transition", ours, moving, "ns", 2)


def full_bus(_folder: Path) -> Iterator[Row]:
    def for_a_round() -> float:
        cost = tappet("sim", LOOP, "--for", "30m", "--json")
        return cost.processor / cost.report()["rounds"]

    [ours] = interleaved(5, for_a_round)
    yield Row("Full-bus simulation of the passing loop, for a round", f"{ours * 1e6:.0f} µs", "50 ms",
              f"{ROUND_SECONDS / ours:.0f} times faster", "at least 1000", ROUND_SECONDS / ours >= 1000)


def two_cores(folder: Path) -> Iterator[Row]:
    def campaign(threads: int) -> float:
        return tappet("campaign", LOOP, "--sample", 3000, "--threads", threads,
                      "--out", tempfile.mkdtemp(dir=folder)).wall

    two, one = interleaved(3, lambda: campaign(2), lambda: campaign(1))
    yield Row("A campaign on two cores", f"{two:.3g} s", f"{one:.3g} s", f"{one / two:.2f} times faster",
              "at least 1.8", one / two >= 1.8)


def proof(folder: Path) -> Iterator[Row]:
    """The baseline is stopped once it has had ten times as long."""
    station = generated(folder, "--loops", LOOPS_FOR_96_ROUTES)
    ours = tappet("prove", station)
    whole = cost_of(BUILD / "whole_proof", station, math.ceil(10 * ours.processor))
    verdict = whole.output.strip()
    ratio = whole.processor / ours.processor
    yield Row("Proof of 96 routes, processor time", f"{ours.processor:.3g} s",
              f"{verdict} after {whole.processor:.3g} s",
              f"{'over ' * (verdict == 'undecided')}{ratio:.1f} times faster", "at least 10",
              ours.status == 0 and verdict != "refuted" and ratio >= 10)


def growth(folder: Path) -> Iterator[Row]:
    stations = [generated(folder, "--objects", size) for size in (10_000, 1_000)]
    for command, flags in {"check": [], "sim": ["--logic-only", "--for", "10m"]}.items():
        large, small = interleaved(5, *(lambda each=each: tappet(command, each, *flags).processor for each in stations))
        yield ratio_row(f"Time of {command}, 10,000 objects against 1,000", large, small, "s", 12)
        large, small = (peak_megabytes(command, each, *flags) for each in stations)
        yield ratio_row(f"Memory of {command}, the same", large, small, "MB", 12)
