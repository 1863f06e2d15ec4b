"""`tappet prove --equivalence`: what it proves, that it can fail, and what it leaves out."""

from support.program import ROOT, ProgramTest

HALT = ROOT / "tests" / "cli" / "prove" / "halt.yaml"
PROVE = ("prove", HALT, "--equivalence")


class EquivalenceTest(ProgramTest):
    def test_it_is_proved_for_every_sequence_whatever_the_number_of_jobs(self):
        report = self.tappet_json(*PROVE, "--jobs", 1)
        self.assertEqual((report["proved"], report["refuted"], report["undecided"]), (1, 0, 0))
        self.assertIn("every sequence of stimuli", report["properties"][0]["property"])
        self.assertIn("stimuli that race", report["outside"])
        self.assertEqual(self.tappet_json(*PROVE, "--jobs", 3), report)

    def test_a_fault_in_either_model_is_refuted_and_replays_only_on_the_faulty_logic(self):
        stimuli = self.scratch / "stimuli.yaml"
        for check, faulty in [("S-Dock, input proved", "geographic"), ("S-Dock: track clear", "functional")]:
            fault = ("--mutate", check + ", without: section A is clear")
            story = self.tappet_json(*PROVE, *fault, "--out", self.scratch, status=1)["properties"][0]["story"]
            self.assertIn(f"-> only in {faulty}: route S-Dock is at proceed", [each["sentence"] for each in story])
            self.assertEqual(self.tappet_json(*PROVE, *fault, "--replay", stimuli, status=1)["story"], story)
            self.assertFalse(self.tappet_json(*PROVE, "--replay", stimuli)["broken"])

    def test_a_fault_that_compare_misses_is_refuted(self):
        fault = ("--mutate", "A: path lock S-Dock, input spent, without: section A is vacant")
        self.assertIn("only in geographic: route S-Dock is idle", self.tappet(*PROVE, *fault, status=1).stdout)

    def test_the_stricter_protocol_is_not_equivalent(self):
        self.assertIn("REFUTED", self.tappet(*PROVE, "--model", "lindegaard", status=1).stdout)

    def test_a_faulty_file_of_stimuli_is_refused_by_its_line(self):
        head = "tappet_stimuli: 1\nstimuli:\n  - every controller restarts\n"
        for text, complaint in [
            (head + "  - section Z reads clear\n", "bad.yaml:4"),
            (head + "  - wait a while\n", "bad.yaml:4"),
            (head + "  - wait 25h\n", "24h at most"),
            (head.replace(": 1", ": 2"), "version 1"),
            (HALT.read_text(), "not a file of stimuli"),
        ]:
            self.assertIn(complaint, self.tappet(*PROVE, "--replay", self.write("bad.yaml", text), status=2).stderr)
