"""`tappet prove --trains`: its properties can fail, and they cover a station that releases whole routes."""

from support.program import ROOT, ProgramTest

HALT = ROOT / "tests" / "cli" / "prove" / "halt.yaml"
QUICKLY = ("--trains", "--hold", 1)


def rules_with(report, verdict):
    return {each["rule"] for each in report["properties"] if each["verdict"] == verdict}


class TrainsTest(ProgramTest):
    def test_without_approach_locking_trains_collide_and_derail_though_no_other_property_fails(self):
        fault = "S-Dock, input secure"
        report = self.tappet_json("prove", HALT, *QUICKLY, "--mutate", fault, "--out", self.scratch, status=1)
        of_trains = {"no-collision", "no-derailment", "sectional-release"}
        self.assertEqual(rules_with(report, "refuted"), of_trains)
        self.assertLessEqual(rules_with(report, "undecided"), of_trains)
        for each in report["properties"]:
            if each["verdict"] == "refuted":
                self.assertTrue(self.tappet_json("replay", each["counterexample"], status=1)["broken"])

    def test_a_model_without_trains_is_not_proved_as_if_it_had_them(self):
        refused = self.tappet("prove", HALT, *QUICKLY, "--model", "functional", status=2)
        self.assertIn("leave out --trains", refused.stderr)

    def test_whole_routes_are_kept_until_the_train_has_left(self):
        station = self.write("whole.yaml", HALT.read_text() + "settings: {release: whole_route}\n")
        report = self.tappet_json("prove", station, *QUICKLY)
        self.assertLessEqual({"no-collision", "no-derailment"}, rules_with(report, "proved"))

        # This fault shows only after a long timer, which is beyond the search for a counterexample.
        fault = "S-Dock, input finished, without: section T is vacant"
        report = self.tappet_json("prove", station, *QUICKLY, "--mutate", fault, "--searches", 0, status=3)
        self.assertIn("no-derailment", rules_with(report, "undecided"))
