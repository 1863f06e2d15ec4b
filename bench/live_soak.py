"""Runs the passing loop live, once clean and once under junk, side by side. Prints what went wrong, and the memory.

Usage: python3 bench/live_soak.py [MINUTES [FLAG OF RUN...]]
"""

import json
import statistics
import subprocess
import sys
import time

from measure import LOOP, TAPPET
from support.processes import nodes_of, private_kib

# At the default round a process sends 20 messages a second on each port, so 200 of junk are ten times the traffic.
CASES = {"clean": [], "junk": ["--fault", "junk=200:all@0s"]}
KEYS = "rounds trains_completed hazards signals_put_back false_silences missed_rounds".split()


def memory(run: subprocess.Popen[bytes]) -> dict[str, float]:
    nodes = {name: private_kib(pid) for name, pid in nodes_of(run.pid).items()}
    couplers = [nodes.pop("coupler-a"), nodes.pop("coupler-b")]
    return {"controller median": statistics.median(nodes.values()), "controller most": max(nodes.values()),
            "coupler most": max(couplers), "supervisor": private_kib(run.pid)}


def main() -> int:
    minutes = int(sys.argv[1]) if len(sys.argv) > 1 else 10
    command = [TAPPET, "run", LOOP, "--for", f"{minutes}m", "--json", *sys.argv[2:]]
    runs = {case: subprocess.Popen(command + flags, stdout=subprocess.PIPE) for case, flags in CASES.items()}
    try:
        for minute in range(1, minutes + 1):
            time.sleep(60)
            for case, run in runs.items():
                print(f"{case}, minute {minute}, private KiB: {memory(run)}", flush=True)
        results = {case: json.loads(run.communicate()[0]) for case, run in runs.items()}
    finally:
        for run in runs.values():
            run.kill()
    for case, result in results.items():
        print(case, {key: result[key] for key in KEYS})
    return any(result["hazards"] or result["signals_put_back"] for result in results.values())


if __name__ == "__main__":
    sys.exit(main())
