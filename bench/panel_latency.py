#!/usr/bin/python3
"""Measures how long a change on the bus takes to reach the screen of a panel in Chromium.

    bench/panel_latency.py [STATION] [--changes N] [options of tappet run]

A section is barred and freed in turn. The clock starts just before the command is posted, and stops at the frame
after the one in which the section's mark is painted. The section's frame with the change cannot be on the bus before
the monitor's slot has passed and the next round has begun, which takes at least seven eighths of a round. Less that,
the time is an upper bound for the way from the bus to the screen. The exit status is 1 if its 95th percentile is over
200 ms.
"""

import argparse
import statistics
import sys

from measure import LOOP
from support.browser import open_browser
from support.processes import wait_until
from support.served import Served

TARGET_MS = 200

TIME_ONE_CHANGE = """
const [id, barred, token, done] = arguments;
const section = document.querySelector(`[data-id="${CSS.escape(id)}"]`);
const observer = new MutationObserver(() => {
  if (section.classList.contains("barred") !== barred) return;
  observer.disconnect();
  requestAnimationFrame(() => requestAnimationFrame(() => done(performance.now() - start)));
});
observer.observe(section, {attributes: true});
let start;
setTimeout(() => {
  start = performance.now();
  fetch("api/commands", {method: "POST", headers: {Authorization: `Bearer ${token}`},
                         body: JSON.stringify({command: barred ? "bar" : "unbar", device: id})});
}, 100 + 100 * Math.random());
"""


def measure(served: Served, changes: int) -> list[float]:
    section = next(each["id"] for each in served.get("/api/station")["devices"] if each["kind"] == "section")
    with open_browser() as browser:
        browser.get(served.address)
        wait_until(lambda: browser.find_elements("css selector", "body:not(.stale)"), "the panel is up")
        return [browser.execute_async_script(TIME_ONE_CHANGE, section, change % 2 == 0, served.token)
                for change in range(changes)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("station", nargs="?", default=LOOP)
    parser.add_argument("--changes", type=int, default=60)
    arguments, of_run = parser.parse_known_args()
    with Served("run", arguments.station, *of_run) as served:
        served.wait_for_start()
        round_ms = 1000 * served.get("/api/station")["round"]
        times = sorted(measure(served, arguments.changes))

    print(f"{len(times)} changes, round {round_ms:g} ms")
    for name, offset in (("command to screen", 0), ("bus to screen, at most", round_ms * 7 / 8)):
        print(f"{name}: median {statistics.median(times) - offset:.0f} ms, "
              f"95th percentile {times[len(times) * 95 // 100] - offset:.0f} ms, worst {times[-1] - offset:.0f} ms")
    return 0 if times[len(times) * 95 // 100] - round_ms * 7 / 8 <= TARGET_MS else 1


if __name__ == "__main__":
    sys.exit(main())
