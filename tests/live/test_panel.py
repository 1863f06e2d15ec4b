"""The panel in Chromium, and the API's commands, against real processes. Long rounds suit a busy machine."""

import json
import signal
import socket

from support.browser import needs_browser, open_browser
from support.processes import wait_until
from support.program import EXAMPLES, ProgramTest
from support.served import Served

LOOP = EXAMPLES / "passing-loop.yaml"
PACE = ["--round", "100ms", "--speed", "5"]


class Running(ProgramTest):
    def start(self, *more, station=LOOP):
        quiet = self.write("quiet.yaml", "tappet_scenario: 1\nsteps: [{say: ready}]\n")
        self.served = self.enterContext(Served("run", station, *PACE, "--scenario", quiet, "--stay", *more))
        self.served.wait_for_start()


class Commands(Running):
    def test_commands_need_the_token_and_are_checked(self):
        self.start("--record", "/dev/full")
        body = json.dumps({"command": "bar", "device": "T3"})
        for headers in ({}, {"Authorization": "Bearer " + "0" * 32}, {"Authorization": "Bearer "}):
            self.assertEqual(self.served.request("POST", "/api/commands", body, **headers)[0], 401)
        foreign = {"Authorization": f"Bearer {self.served.token}", "Origin": "http://other.example"}
        self.assertEqual(self.served.request("POST", "/api/commands", body, **foreign)[0], 403)
        for command, words in (({"command": "set", "route": "S1-S9"}, "did you mean"),
                               ({"command": "bar", "device": "T3", "until": "noon"}, "takes no"),
                               ({"command": "throw", "point": "T3", "position": "normal"}, "not a point"),
                               ({"command": "bar", "device": 3}, "not a string"), ({}, "missing")):
            status, text = self.served.post(**command)
            self.assertEqual((status, words in text), (400, True), text)
        self.assertEqual(self.served.get("/api/state")["barred"], [])

        # Neither a full disk nor a client that never reads holds up the interlocking.
        stalled = self.enterContext(socket.socket())
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
        stalled.connect(("127.0.0.1", self.served.port))
        stalled.sendall(b"GET /api/objects/S1 HTTP/1.1\r\nHost: localhost\r\n\r\n" * 150
                        + b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
        self.served.insist(command="set", route="S1-S3")
        self.assertIn("No space left", self.served.get("/api/state")["alarms"][0])

    def test_a_forced_stop_and_the_recording_survive_sigkill(self):
        kept = ["--bars", self.scratch / "bars", "--record", self.scratch / "run"]
        self.start(*kept)
        self.served.insist(command="set", route="S1-S3")
        self.served.command(command="fault", kind="stuck-proceed", target="S3")
        wait_until(lambda: self.served.device("S1").get("barred"), "S1 is forced")
        wait_until(lambda: self.served.device("S1")["state"] == "stop", "S1 is at stop")
        self.assertIn("still broken", self.served.command(command="reset")["message"])
        self.served.process.kill()
        self.served.process.wait()
        self.assertIn("signal S3 shows proceed", self.tappet("replay", self.scratch / "run", status=1).stdout)

        self.start(*kept)
        self.assertEqual(self.served.command(command="set", route="S1-S3")["result"], "refused")
        self.served.insist(command="reset")
        self.served.insist(command="set", route="S1-S3")


@needs_browser
class Browser(Running):
    @classmethod
    def setUpClass(cls):
        cls.browser = open_browser()
        cls.addClassCleanup(cls.browser.quit)

    def open(self):
        self.browser.get(self.served.address)
        self.see("body:not(.stale)")

    def script(self, body, *arguments):
        return self.browser.execute_script(body, *arguments)

    def shows(self, selector, words=""):
        return self.script("return [...document.querySelectorAll(arguments[0])]"
                           ".some((each) => each.textContent.includes(arguments[1]))", selector, words)

    def see(self, selector, words=""):
        try:
            wait_until(lambda: self.shows(selector, words), f"the panel shows {selector} {words}", seconds=45)
        except AssertionError as error:
            self.fail(f"{error}\n{self.script('return message.textContent')}\n{self.served.said()}")

    def click(self, selector, button="left"):
        """With the mouse, at the place on the screen, so that whatever covers the element gets the click instead."""
        x, y = wait_until(lambda: self.script(
            "const element = document.querySelector(arguments[0]);"
            "element?.scrollIntoView({block: 'nearest'});"
            "const box = element?.getBoundingClientRect();"
            "return box && [box.x + box.width / 2, box.y + box.height / 2]", selector), f"{selector} is there")
        for kind in ("mousePressed", "mouseReleased"):
            self.browser.execute_cdp_cmd("Input.dispatchMouseEvent",
                                         {"type": kind, "x": x, "y": y, "button": button, "clickCount": 1})

    def press(self, device, button="left"):
        self.click(f'[data-id="{device}"] .halo', button)

    def order(self, command):
        self.click(f'[data-command="{command}"]')

    def set_route(self, entry, exit_):
        def attempt():
            self.press(entry)
            self.press(exit_)
            self.see("#message:not(.pending)")
            return self.shows("#log .done", f"route {entry}-{exit_} is set")
        wait_until(attempt, f"{entry}-{exit_} is set", seconds=45)

    def test_both_stations_set_a_line_and_a_train_keeps_it(self):
        self.start("--nodes", "3", station=EXAMPLES / "line-block.yaml")
        self.open()
        self.see('[data-direction="AB"]', "neutral")

        def agreed():
            for decision in ("A2 send", "B1 receive"):
                self.order(f"line {decision}")
                self.see("#message:not(.pending)")
            return self.shows('[data-direction="AB"]', "A2 → B1")
        wait_until(agreed, "the line is set", seconds=45)
        self.see(".direction.set:not(.back)")
        for signal_, aspect in (("K1", "S3"), ("K3", "S5"), ("K2", "S0")):
            self.see(f'[data-id="{signal_}"] .code', aspect)

        self.served.insist(command="train", at="B1")
        self.see('[data-id="K3"] .code', "S1")
        self.order("line B1 send")
        self.see("#message.refused", "section L3 is not vacant")

    def test_a_new_user_sets_a_route_runs_a_train_and_kills_a_node(self):
        self.start()
        self.open()
        self.assertNotIn("token", self.browser.current_url)
        self.set_route("S1", "S3")
        self.see('[data-id="S1"].is-caution')
        self.see('[data-id="T3"] .track.route')
        self.see(".statechart .state.active", "proceed")

        self.press("West")
        self.order("train West")
        self.see('[data-id="T1"] .track.occupied')
        self.see('[data-id="S1"].is-stop')
        self.see(".trains .train", "1")
        self.set_route("S3", "East")

        self.press("P2")
        self.order("fault kill P2")
        self.see('[data-id="P2"].silent.is-unknown')
        self.see('[data-id="S3"].is-stop')
        self.see("#log", "P2 is silent")
        self.press("S2")
        self.press("S6")
        self.see("#message.refused", "cannot set route S2-S6: ")
        self.click("#tab-bus")
        self.see('[data-node="P2"].silent')
        self.order("repair P2")
        self.see('[data-id="P2"].is-normal')
        errors = [line["message"] for line in self.browser.get_log("browser")]
        self.assertEqual([error for error in errors if "status of 503" not in error], [])

    def test_the_signallers_other_commands_and_a_monitor_that_stops(self):
        self.start()
        self.open()
        self.press("P1")
        self.order("throw P1 reverse")
        self.see('[data-id="P1"].is-reverse')
        self.order("bar P1")
        self.see('[data-id="P1"].barred')
        self.order("unbar P1")
        self.see('[data-id="P1"]:not(.barred)')

        self.set_route("S6", "West")
        self.press("S6", "right")
        self.see('[data-id="S6"].is-stop')
        self.set_route("S3", "East")
        self.order("release S3-East")
        self.see("dialog[open]", "Emergency release of route S3-East")
        self.assertFalse(self.shows("#log", "confirm the release"))
        self.click("#question-yes")
        self.see("#message.done", "confirm the release of route S3-East")
        self.see('[data-id="S3"].is-stop')

        self.served.process.send_signal(signal.SIGSTOP)
        self.see(".stale #veil", "have stopped")
        self.assertFalse(self.shows("#drawing :is(.is-stop, .is-clear, .is-normal, .route, .free)"))
        self.served.process.send_signal(signal.SIGCONT)
        self.see("body:not(.stale)")
        self.served.stop()
        self.see(".stale #veil", "is lost")
        self.browser.get("about:blank")
        self.browser.get_log("browser")

    def test_a_replay_is_scrubbed_and_searched_and_its_names_stay_text(self):
        name = "<img src=x> & <b>co</b>"
        text = LOOP.read_text().replace("Passing loop", json.dumps(name)).replace("T4}", '"<i>T4"}')
        recording = self.scratch / "run"
        station = self.write("odd.yaml", text)
        self.tappet("sim", station, "--for", "1m", "--fault", "kill:<i>T4@50s", "--record", recording)
        self.served = self.enterContext(Served("replay", recording))
        self.open()
        self.see("h1", name)
        self.assertFalse(self.shows(".device.silent"))

        self.click("#marks .warning")
        self.see('[data-id="<i>T4"].silent', "<i>T4")
        self.see("#log", "<i>T4 is silent")
        self.click("#step-back")
        self.see('[data-id="<i>T4"]:not(.silent)')
        self.browser.find_element("id", "search-text").send_keys("t4\n")
        self.see("#summary h2", "<i>T4")
        self.see(".statechart .state.active")
        self.assertFalse(self.shows("h1 *, h2 *, #log span *, img[src=x]"))

        before = self.script("return drawing.getBoundingClientRect().width")
        self.click("#zoom-in")
        self.assertGreater(self.script("return drawing.getBoundingClientRect().width"), before * 1.4)
