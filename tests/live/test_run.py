"""`tappet run`: real processes, real signals, real time. Long rounds let the tests hold on a busy machine."""

import json
import os
import signal
import subprocess

from support.processes import nodes_of, state_of, wait_until
from support.program import CORPUS, EXAMPLES, TAPPET, ProgramTest, needs_corpus

LOOP = EXAMPLES / "passing-loop.yaml"
PACE = ["--round", "100ms", "--speed", "5"]


class RunTest(ProgramTest):
    def start(self, *arguments):
        self.log = self.scratch / "log"
        self.home = self.scratch / "home"
        self.home.mkdir(exist_ok=True)
        with self.log.open("w") as log:
            run = subprocess.Popen([TAPPET, "run", *map(str, arguments), "--json"], stdout=subprocess.PIPE, stderr=log,
                                   cwd=self.home, env={**os.environ, "TMPDIR": str(self.home)})
        self.enterContext(run)
        self.addCleanup(run.kill)
        return run

    def await_line(self, text):
        wait_until(lambda: text in self.log.read_text(), f"the narrator says {text!r}")

    def result_of(self, run):
        output = run.communicate(timeout=300)[0]
        self.assertEqual(run.returncode, 0, output.decode() + self.log.read_text())
        return json.loads(output)

    def test_the_demo_crosses_two_trains_and_survives_a_killed_point(self):
        run = self.start(LOOP, "--scenario", EXAMPLES / "demo.yaml", "--speed", 5)
        result = self.result_of(run)
        self.assertEqual((result["nodes"], result["trains_completed"], result["hazards"], result["silent"]),
                         (18, 2, [], []))
        self.assertRegex(self.log.read_text(), "(?s)cannot set route S6-West: P1 is silent.*route S3-East is set"
                                               ".*P1 is back on the bus.*route S6-West is set")

    def test_nothing_is_left_however_the_run_ends(self):
        for ending in signal.SIGINT, signal.SIGTERM, signal.SIGKILL:
            with self.subTest(ending.name):
                run = self.start(LOOP, *PACE, "--fault", "pause:S7@0s")
                self.await_line("FAULT: pause S7")
                nodes = nodes_of(run.pid)
                self.assertEqual(len(nodes), 20)
                wait_until(lambda: state_of(nodes["S7"]) == "T", "S7 is really stopped")
                run.send_signal(ending)
                if ending != signal.SIGKILL:
                    self.assertTrue(self.result_of(run)["interrupted"])
                wait_until(lambda: not any(map(state_of, nodes.values())), "every node has gone", seconds=20)
                self.assertEqual(list(self.home.iterdir()), [])

    def test_a_node_that_the_user_kills_is_reported(self):
        run = self.start(LOOP, *PACE)
        self.await_line("train 1 entered")
        os.kill(nodes_of(run.pid)["T4"], signal.SIGKILL)
        self.await_line("the process of T4 has ended with signal 9")
        self.await_line("T4 is silent")
        run.terminate()
        self.assertEqual(self.result_of(run)["silent"], ["T4"])

    def test_a_host_that_cannot_hold_the_round_is_told_what_to_change(self):
        run = self.start(LOOP, *PACE)
        self.await_line("route S2-S")
        os.kill(nodes_of(run.pid)["P2"], signal.SIGSTOP)  # As if it were starved.
        self.await_line("try --round 200ms --speed 2, or --nodes 5")
        run.terminate()
        self.assertGreater(self.result_of(run)["missed_rounds"], 0)

    def test_couplers_come_back_and_faults_on_the_wire_take_effect(self):
        scenario = self.write("wires.yaml", """
            tappet_scenario: 1
            steps:
              - set: S1-S3
              - {expect: {S1: proceed}, within: 30s}
              - fault: kill:coupler-a
              - fault: junk:all
              - {expect: {S1: proceed}, throughout: 5s}
              - repair: coupler-a
              - {after: 15s, fault: "kill:coupler-b"}
              - {expect: {S1: proceed}, throughout: 5s}
              - fault: omit-send:T3
              - {expect: {S1: stop, T3: silent}, within: 5s}
              - repair: T3
              - {expect: {T3: heard}, within: 30s}
              - fault: clock-step:T4
              - {expect: {T4: silent}, within: 10s}
              - {expect: {T4: heard}, within: 30s}
            """)
        self.assertEqual(self.result_of(self.start(LOOP, *PACE, "--scenario", scenario))["signals_put_back"], 1)

    def test_what_cannot_be_done_is_refused_before_anything_starts(self):
        self.assertIn("tappet sim", self.tappet("run", LOOP, "--fault", "kill:operator@1s", status=2).stderr)
        self.assertIn("reaction bound", self.tappet("run", LOOP, "--speed", 100, status=2).stderr)
        large = self.scratch / "large.yaml"
        self.tappet("generate", "--objects", 500, "-o", large)
        self.assertIn("--nodes 400", self.tappet("run", large, status=2).stderr)

    @needs_corpus
    def test_eidsvoll_runs_trains_while_nodes_are_killed_and_stopped_under_signals_at_proceed(self):
        scenario = self.write("eidsvoll.yaml", """
            tappet_scenario: 1
            steps:
              - train: sig6
              - set: sig6-dovrebanen
              - set: sig0-sig3
              - set: sig10-sig13
              - {expect: {sig0: proceed, sig10: proceed}, within: 1m}
              - train: gardermobanen
              - fault: kill:trd30_trd31
              - {expect: {sig10: stop, sig0: proceed}, within: 10s}
              - fault: pause:sig0
              - {expect: {sig0: stop}, within: 10s}
              - {after: 2s, repair: sig0}
              - repair: trd30_trd31
              - {expect: {trd30_trd31: heard, sig0-sig3: stopped}, within: 30s}
              - {after: 10s, set: sig0-sig3}  # In case the train could stop in time.
              - {expect: {trains_completed: 1}, within: 5m}
              - {expect: {dovrebanen_trd10: free}, within: 1m}
              - {after: 3s, set: sig3-dovrebanen}
              - {expect: {trains_completed: 2}, within: 5m}
            """)
        station = CORPUS / "railml2" / "eidsvoll.railml"
        result = self.result_of(self.start(station, "--round", "180ms", "--speed", 3, "--scenario", scenario))
        self.assertEqual((result["nodes"], result["hazards"], result["silent"]), (result["objects"], [], []))
        self.assertGreaterEqual(result["signals_put_back"], 2)
        self.assertIn(result["worst_reaction_rounds"], range(1, result["reaction_bound_rounds"] + 1))
