"""`tappet sim` and `tappet charts`, as a user meets them."""

from support.program import CORPUS, EXAMPLES, ROOT, ProgramTest, needs_corpus

LOOP = EXAMPLES / "passing-loop.yaml"


class SimTest(ProgramTest):
    def test_the_result_has_the_promised_keys(self):
        result = self.tappet_json("sim", LOOP, "--for", "3m", "--fault", "kill:P2@170s", "--fault", "pause:S4@10s+2s")
        self.assertEqual([result[key] for key in ("objects", "nodes", "rounds", "hazards", "silent")],
                         [18, 18, 3600, [], ["P2"]])
        self.assertGreater(result["routes_set"], 0)
        self.assertRegex(result["digest"], "^[0-9a-f]{16}$")

    def test_the_example_scenario_meets_its_expectations(self):
        done = self.tappet("sim", LOOP, "--scenario", EXAMPLES / "approach-locking.yaml", "--narrate")
        self.assertIn("passed signal S1 at stop", done.stderr)

    def test_the_encoding_of_a_scenario_is_not_guessed(self):
        scenario = self.scratch / "s.yaml"
        scenario.write_bytes(b"tappet_scenario: 1\nsteps:\n  - train: S\xfcd\n")
        done = self.tappet("sim", LOOP, "--scenario", scenario, status=2)
        self.assertRegex(done.stderr, "s.yaml:3.*save the file as UTF-8")

    def test_a_whole_number_without_bounds_is_asked_for_without_them(self):
        for version in ["", "one"]:
            scenario = self.write("s.yaml", f"tappet_scenario: {version}\nsteps: []\n")
            done = self.tappet("sim", LOOP, "--scenario", scenario, status=2)
            self.assertRegex(done.stderr, "a whole number(?! from)")

    def test_an_unmet_expectation_is_a_finding(self):
        scenario = self.write("s.yaml", "tappet_scenario: 1\nsteps:\n  - expect: {S1: proceed}\n")
        done = self.tappet("sim", LOOP, "--scenario", scenario, status=1)
        self.assertIn("s.yaml:3: expected {S1: proceed}", done.stdout)

    def test_a_table_that_lacks_a_section_runs_only_as_written_and_then_ends_in_a_collision(self):
        station = self.write("loop.yaml", LOOP.read_text() + "routes:\n"
                             "  in: {entry: S1, exit: S3, sections: [T1, T2], points: {P1: normal}}\n")
        scenario = self.write("s.yaml", "tappet_scenario: 1\nfor: 2m\nlogic_only: true\n"
                              "steps: [{train: S3}, {train: West}, {set: in}]\n")
        self.assertEqual(self.tappet("sim", station, "--scenario", scenario, status=1).stdout, "")
        result = self.tappet_json("sim", station, "--scenario", scenario, "--as-written", status=1)
        self.assertIn("collision", [hazard["kind"] for hazard in result["hazards"]])

    def test_unusable_arguments_are_named(self):
        for arguments, words in [(["--for", "10"], "--for: \"10\" is not a duration"),
                                 (["--fault", "kill:P9@1s"], "no object, node or coupler \"P9\""),
                                 (["--fault", "kill"], "KIND:TARGET@TIME"),
                                 (["--fault", "kill:P1@11m"], "the run ends before that, at 10m"),
                                 (["--nodes", "0"], "--nodes"),
                                 (["--round", "0s"], "out of range"),
                                 (["--round", "2s"], "reaction bound is 14s"),
                                 (["--model", "relay"], "choose from geographic"),
                                 (["--scenario", LOOP], "this is not a scenario")]:
            with self.subTest(arguments):
                self.assertIn(words, self.tappet("sim", LOOP, *arguments, status=2).stderr)

    @needs_corpus
    def test_eidsvoll_runs_two_hours_alike_on_one_node_and_on_one_for_each_object(self):
        command = ["sim", CORPUS / "railml2" / "eidsvoll.railml", "--for", "2h"]
        spread = self.tappet_json(*command)
        self.assertGreaterEqual(spread["trains_completed"], 20)
        self.assertEqual((spread["hazards"], spread["nodes"]), ([], spread["objects"]))
        self.assertEqual(self.tappet_json(*command, "--nodes", "1"), spread | {"nodes": 1})
        self.assertEqual(self.tappet_json(*command, "--logic-only"), spread)

    def test_the_diagrams_in_the_docs_are_those_of_the_real_machines(self):
        self.assertEqual(self.tappet("charts").stdout, (ROOT / "docs" / "charts.md").read_text(),
                         "run: build/tappet charts > docs/charts.md")
