"""`compare`, `rungs`, and the functional model as `sim` runs it."""

from support.program import CORPUS, EXAMPLES, ROOT, ProgramTest, needs_corpus

LOOP = EXAMPLES / "passing-loop.yaml"


class Agreement(ProgramTest):
    def agree(self, station, stimuli, *more):
        report = self.tappet_json("compare", station, "--stimuli", stimuli, "--for", "3m", *more)
        self.assertEqual(report["divergences"], [])
        self.assertEqual(report["sources"]["random"]["stimuli"], stimuli)
        return report

    def test_random_stimuli_work_every_route_of_the_passing_loop(self):
        report = self.agree(LOOP, 20000)
        for event in ("set", "entered", "released", "dropped", "cancelled"):
            self.assertEqual(report["sources"]["random"][event]["routes"], report["routes"], event)
        self.assertGreater(report["sources"]["random"]["forced"]["times"], 0)
        self.assertGreater(report["sources"]["random"]["racing"], 0)
        self.assertEqual(report["sources"]["table"]["released"]["routes"], report["routes"])
        self.assertGreater(report["sources"]["scenarios"]["entered"]["times"], 0)

    def test_whole_route_release_diamonds_and_named_conflicts(self):
        for station in [EXAMPLES / "lindegaard.yaml", *sorted((ROOT / "tests/faultinject/stations").glob("*.yaml"))]:
            with self.subTest(station.name):
                self.agree(station, 2000, "--no-table-tests")

    def test_a_generated_station(self):
        station = self.scratch / "generated.yaml"
        self.tappet("generate", "--objects", 60, "--seed", 3, "-o", station)
        self.agree(station, 2000, "--no-table-tests")

    @needs_corpus
    def test_third_party_stations(self):
        for name in ("robustrails/mini.xml", "railml2/eidsvoll.railml", "ts2/drain.json"):
            with self.subTest(name):
                self.agree(CORPUS / name, 2000, "--no-table-tests")

    def test_a_scenario_is_played_to_both(self):
        report = self.tappet_json("compare", LOOP, "--scenario", EXAMPLES / "approach-locking.yaml", "--stimuli", 0,
                                  "--no-table-tests")
        self.assertGreater(report["sources"]["scenarios"]["cancelled"]["times"], 0)

    def test_a_seed_reproduces_the_report(self):
        first, again, other = (self.agree(LOOP, 500, "--no-table-tests", "--seed", seed) for seed in (5, 5, 6))
        self.assertEqual(first, again)
        self.assertNotEqual(first["sources"], other["sources"])

    def test_the_central_model_is_quicker_and_loses_everything_at_once(self):
        report = self.agree(LOOP, 1, "--no-table-tests")
        geographic, functional = report["figures"]
        self.assertLess(functional["rounds_to_set"]["worst"], geographic["rounds_to_set"]["worst"])
        self.assertEqual(functional["routes_lost_per_node"]["worst"], report["routes"])
        self.assertLess(geographic["routes_lost_per_node"]["worst"], report["routes"])


class Divergence(ProgramTest):
    def mutant(self, *parts):
        lines = self.tappet("compare", LOOP, "--list-mutants").stdout.splitlines()
        return next(line for line in lines if all(part in line for part in parts))

    def found(self, *arguments):
        return self.tappet_json("compare", LOOP, *arguments, status=1)["divergences"]

    def test_a_fault_in_the_functional_model_is_shrunk_to_its_cause(self):
        found = self.found("--mutate", self.mutant("interlocking: route S1-S3: track clear", "T3"))
        self.assertLessEqual({"table", "random"}, {each["source"] for each in found})
        steps = next(each["steps"] for each in found if each["source"] == "random")
        self.assertEqual(len(steps), 2)
        self.assertEqual(steps[0]["stimulus"], "set route S1-S3")
        self.assertIn("section T3", steps[1]["stimulus"])

    def test_a_fault_in_the_geographic_model_is_shown_side_by_side(self):
        fault = self.mutant("S1: route S1-S3, input proved", "section T3 is clear")
        text = self.tappet("compare", LOOP, "--mutate", fault, status=1).stdout
        self.assertRegex(text, r"geographic +\| functional")
        self.assertIn("only in geographic: route S1-S3 is at proceed", text)

    def test_a_release_that_comes_too_early_is_found(self):
        self.assertTrue(self.found("--mutate", self.mutant("route S1-S3: state, input closed_off")))

    def test_a_fault_that_both_models_share_is_unsafe(self):
        found = self.found("--mutate", self.mutant("interlocking: route S1-S3: track clear", "T3"),
                           "--mutate", self.mutant("S1: route S1-S3, input proved", "section T3 is clear"))
        self.assertIn("unsafe", [each["kind"] for each in found])

    def test_the_strict_protocol_is_another_railway(self):
        self.assertTrue(self.found("--model", "functional", "--model", "lindegaard"))

    def test_bad_arguments_are_named(self):
        self.assertIn("--list-mutants", self.tappet("compare", LOOP, "--mutate", "no such", status=2).stderr)
        self.assertIn("give more", self.tappet("compare", LOOP, "--mutate", "S1-S3", status=2).stderr)
        self.assertIn("at most two", self.tappet("compare", LOOP, *["--model", "functional"] * 3, status=2).stderr)


class FunctionalModel(ProgramTest):
    def test_trains_run_under_both_protocols(self):
        for model in ("functional", "lindegaard"):
            verdict = self.tappet_json("sim", EXAMPLES / "lindegaard.yaml", "--model", model, "--for", "10m")
            self.assertEqual((verdict["objects"], verdict["hazards"]), (1, []))
            self.assertGreater(verdict["trains_completed"], 0)

    def test_fail_silent_a_restart_of_the_centre_endangers_no_train(self):
        verdict = self.tappet_json("sim", LOOP, "--model", "functional", "--logic-only", "--for", "20m",
                                   "--fault", "kill:interlocking@70s+2s")
        self.assertEqual(verdict["hazards"], [])
        self.assertGreater(verdict["trains_completed"], 2)

    def test_rungs_show_the_contacts_of_one_route(self):
        text = self.tappet("rungs", LOOP, "--route", "S1-S3").stdout
        for part in ("section T3: vacant", "point P1: image.normal", "may open", "-]/[-", "-( )-"):
            self.assertIn(part, text)
        self.assertNotIn("section T4", text)
        self.assertIn("-(T)-", self.tappet("rungs", LOOP, "--route", "S1-S3", "--all").stdout)
        self.assertIn("signal S3: red", self.tappet("rungs", LOOP, "--route", "S1-S3", "--strict").stdout)
        self.assertIn("has no route", self.tappet("rungs", LOOP, "--route", "S1-S9", status=2).stderr)
