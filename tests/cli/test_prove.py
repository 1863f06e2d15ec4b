"""`tappet prove`: what it proves, that it can fail, and that it never claims more than it has shown."""

import os
from unittest import mock

from support.program import ROOT, ProgramTest

HALT = ROOT / "tests" / "cli" / "prove" / "halt.yaml"


def with_verdict(report, verdict):
    return [each for each in report["properties"] if each["verdict"] == verdict]


class ProveTest(ProgramTest):
    def with_abc(self, script):
        """Puts a stand-in in ABC's place for the rest of the test."""
        program = self.write("abc", "#!/bin/sh\n" + script)
        program.chmod(0o755)
        self.enterContext(mock.patch.dict(os.environ, TAPPET_ABC=str(program)))

    def replay_unmutated(self, counterexample):
        with open(counterexample, encoding="utf-8") as file:
            mended = self.write("mended.yaml", "".join(line for line in file if "mutate:" not in line))
        return self.tappet_json("prove", HALT, "--replay", mended)

    def test_a_station_is_safe_with_trains(self):
        report = self.tappet_json("prove", HALT, "--trains", "--aiger", self.scratch / "circuits")
        self.assertEqual((report["refuted"], report["undecided"]), (0, 0))
        rules = [each["rule"] for each in report["properties"]]
        self.assertEqual(rules.count("can-be-set"), 3)
        self.assertEqual(rules.count("conflict"), 1)
        self.assertLessEqual({"signal-control", "point-locking", "fail-silent", "no-collision"}, set(rules))
        self.assertEqual(len(list((self.scratch / "circuits").glob("*.aig"))), report["circuits"])

    def test_the_functional_model_is_safe(self):
        report = self.tappet_json("prove", HALT, "--model", "functional")
        self.assertGreater(report["proved"], 10)

    def test_a_planted_fault_is_refuted_and_replays_only_on_the_faulty_logic(self):
        fault = "S-Dock: track clear, without: section A is clear"
        report = self.tappet_json(
            "prove", HALT, "--model", "functional", "--mutate", fault, "--out", self.scratch, status=1
        )
        refuted = with_verdict(report, "refuted")[0]
        self.assertEqual(refuted["property"], "route S-Dock is set only while section A reads clear")

        played = self.tappet_json("replay", refuted["counterexample"], status=1)
        self.assertEqual((played["broken"], played["story"]), (True, refuted["story"]))

        exported = self.tappet("replay", refuted["counterexample"], "--jsonl", "-", status=1).stdout.splitlines()
        self.assertIn("broken: " + played["property"], exported[-1])
        self.assertFalse(self.replay_unmutated(refuted["counterexample"])["broken"])

    def test_a_restarted_signal_outwaits_the_frames_of_its_former_life(self):
        run = HALT.with_name("restart-out-of-step.yaml")
        self.assertTrue(self.tappet_json("prove", HALT, "--replay", run, status=1)["broken"])
        self.assertFalse(self.replay_unmutated(run)["broken"])

    def test_a_replay_refuses_the_flags_of_a_proof(self):
        run = HALT.with_name("restart-out-of-step.yaml")
        for flag, value in [("--out", self.scratch), ("--limit", "5s"), ("--changed-from", HALT)]:
            done = self.tappet("prove", HALT, "--replay", run, flag, value, status=2)
            self.assertIn(flag + " does not apply to --replay", done.stderr)

    def test_a_replay_refuses_an_unknown_train_fact(self):
        text = HALT.with_name("restart-out-of-step.yaml").read_text() + "  - trains: [[a train flies, true]]\n"
        done = self.tappet("prove", HALT, "--replay", self.write("bad.yaml", text), status=2)
        self.assertIn('no train fact "a train flies"', done.stderr)

    def test_a_time_out_is_undecided(self):
        self.with_abc("echo 'Reached timeout (1 seconds) in frame 3. Property UNDECIDED.'")
        report = self.tappet_json("prove", HALT, status=3)
        self.assertEqual({each["rule"] for each in with_verdict(report, "proved")}, {"can-be-set"})
        self.assertIn("time limit", with_verdict(report, "undecided")[0]["reason"])

    def test_a_counterexample_that_does_not_replay_refutes_nothing(self):
        self.with_abc("echo 'Output 0 was asserted in frame 1.'; printf '0\\n0\\n0\\n' > run")
        self.assertEqual(self.tappet_json("prove", HALT, status=3)["refuted"], 0)

    def test_a_route_that_cannot_be_set_proves_nothing(self):
        self.with_abc("echo 'Verification of invariant was successful. Property proved.'")
        fault = "T: path lock S-Siding, input withdrawn"
        report = self.tappet_json("prove", HALT, "--mutate", fault, status=3)
        undecided = [each["property"] for each in with_verdict(report, "undecided")]
        self.assertIn("route S-Siding can be set", undecided)
        self.assertIn("route S-Siding is set only while section B reads clear", undecided)

    def test_only_what_has_changed_is_proved_again(self):
        self.assertEqual(self.tappet_json("prove", HALT, "--changed-from", HALT)["proved"], 0)
        self.with_abc("echo 'Verification of invariant was successful. Property proved.'")
        old = self.write("old.yaml", HALT.read_text() + "settings: {point_timeout: 12s}\n")
        again = [each["property"] for each in self.tappet_json("prove", HALT, "--changed-from", old)["properties"]]
        self.assertIn("point P is not driven while route S-Dock is set", again)

    def test_a_round_too_slow_for_a_sound_station_is_a_bad_argument(self):
        for more in ([], ["--equivalence"]):
            self.assertIn("reaction bound is 70s", self.tappet("prove", HALT, "--round", "10s", *more, status=2).stderr)

    def test_a_missing_abc_gets_an_install_hint(self):
        with mock.patch.dict(os.environ, PATH=str(self.scratch), TAPPET_ABC=""):
            self.assertIn("apt-get install berkeley-abc", self.tappet("prove", HALT, status=2).stderr)

    def test_a_faulty_counterexample_is_refused_by_its_line(self):
        head = "tappet_counterexample: 1\nfound_in: {station: x}\nbreaks: nothing\nrunning: [S]\nrounds:\n"
        for text, complaint in [
            (head + "  - paused: [Z]\n", "bad.yaml:6"),
            (head + "  - inputs: [[S, at stop, true]]\n", "has no input"),
            (head + "  - views: [[S, S, 1]]\n", "no view of itself"),
            (head + "  - {}\n", "no such property"),
            (head.replace("running: [S]\n", "") + "  - {}\n", "running"),
            (head.replace(": 1", ": 2"), "version 1"),
            (HALT.read_text(), "not a counterexample"),
        ]:
            done = self.tappet("prove", HALT, "--replay", self.write("bad.yaml", text), status=2)
            self.assertIn(complaint, done.stderr)
