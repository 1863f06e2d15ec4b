"""Files that users have stored must open for ever. Those in tests/stored are samples, and are never written again."""

import contextlib

from support.program import ROOT, ProgramTest


class FirstVersions(ProgramTest):
    def setUp(self):
        super().setUp()
        self.enterContext(contextlib.chdir(ROOT / "tests" / "stored" / "1"))

    def test_a_station_and_its_table(self):
        report = self.tappet_json("check", "station.yaml", "--table", "table.csv")
        self.assertEqual([report[key] for key in ("points", "signals", "sections", "routes", "routes_derived")],
                         [1, 3, 4, 4, False])

    def test_a_scenario(self):
        story = self.tappet("replay", "scenario.yaml").stdout
        for words in ("FAULT: kill P1", "the faults have outlasted the release time", "route C-West shows proceed"):
            self.assertIn(words, story)

    def test_a_campaign(self):
        report = self.tappet_json("campaign", "campaign.yaml", "--out", self.scratch)
        self.assertEqual((report["runs"], report["seed"]), (3, 7))
        self.assertEqual([(row["element"], row["mode"]) for row in report["fmea"]], [("P1", "kill")])

    def test_a_counterexample(self):
        self.assertTrue(self.tappet_json("replay", "counterexample.yaml", status=1)["broken"])

    def test_a_recording(self):
        report = self.tappet_json("replay", "run.tappet")
        self.assertEqual((report["recorded_rounds"], report["bytes_left_over"]), (919, 0))
        self.assertIn("0:00:22.7  train 1 passed signal B", self.tappet("replay", "run.tappet").stdout)
