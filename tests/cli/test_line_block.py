"""A station with a line, through the commands."""

import json

from support.program import EXAMPLES, ProgramTest

EXAMPLE = EXAMPLES / "line-block.yaml"

# Two halts with no points, whose signals lead straight on to the line.
HALTS = """tappet: 1
line_ends: [West, East]
tracks:
  - {from: West, to: J1, length: 400, section: W}
  - {from: J1, to: C, length: 500, section: L1}
  - {from: C, to: J2, length: 500, section: L2}
  - {from: J2, to: East, length: 400, section: E}
signals:
  DW: {at: J1, from: W}
  HW: {at: J1, from: L1}
  KE: {at: C, from: L1}
  KW: {at: C, from: L2}
  HE: {at: J2, from: L2}
  DE: {at: J2, from: E}
lines:
  L: {name: "Hill & <Dale>", blocks: [L1, L2]}
"""
ONE_BLOCK = (HALTS.replace("section: L2", "section: L1").replace("from: L2}\n  DE", "from: L1}\n  DE")
             .replace("  KE: {at: C, from: L1}\n  KW: {at: C, from: L2}\n", "").replace("[L1, L2]", "[L1]"))


class StationFile(ProgramTest):
    def test_a_line_is_written_back_with_or_without_its_table(self):
        halts = self.write("halts.yaml", HALTS)
        digest = self.tappet_json("sim", halts, "--logic-only")["digest"]
        for flags in ([], ["--with-table"]):
            copy = self.scratch / f"copy{len(flags)}.yaml"
            self.tappet("import", halts, "-o", copy, *flags)
            self.assertIn("Hill & <Dale>", copy.read_text())
            self.assertEqual([f for f in self.tappet_json("check", copy)["findings"] if f["severity"] != "note"], [])
            self.assertEqual(self.tappet_json("sim", copy, "--logic-only")["digest"], digest)

    def test_what_is_no_line_is_refused_with_the_reason(self):
        route = "routes: {r: {entry: %s, exit: %s, sections: [%s], held_signals: [%s]}}\nlines:"
        for old, new, words in (("[L1, L2]", "[]", "has no blocks"),
                                ("[L1, L2]", "[L1, L3]", 'there is no section "L3"'),
                                ("[L1, L2]", "[L1, L2, L1]", "listed twice"),
                                ("[L1, L2]", "[W, L1]", "reaches West"),
                                ("blocks:", "block:", 'did you mean "blocks"'),
                                ("[L1, L2]}", "[L1]}\n  M: {blocks: [L1]}", "a block of line L already"),
                                ("[L1, L2]}", "[L1]}\n  M: {blocks: [L2]}", "a station's own track"),
                                ("  KW: {at: C, from: L2}\n", "", "add a signal with {at: C, from: L2}"),
                                ("  HE: {at: J2, from: L2}\n", "", "meet no home signal"),
                                ("lines:", route % ("KE", "HE", "L2", ""), "begins at block signal KE"),
                                ("lines:", route % ("DW", "KE", "L1", "KW"), "holds block signal KW")):
            with self.subTest(words):
                bad = self.write("bad.yaml", HALTS.replace(old, new))
                self.assertIn(words, self.tappet("check", bad, status=2).stderr)
        skipping = self.write("skipping.yaml", EXAMPLE.read_text().replace("[L1, L2, L3]", "[L1, L3]"))
        self.assertIn("L1 does not lead on to L3", self.tappet("check", skipping, status=2).stderr)

    def test_check_reviews_the_blocks_and_the_routes_near_them(self):
        overlap = "routes: {r: {entry: DW, exit: KE, sections: [L1], overlap_sections: [L2]}}\nlines:"
        for old, new, words, status in (("500, section: L1", "90, section: L1", "cannot hold a train", 1),
                                        ("500, section: L1", "200, section: L1", "less warning", 0),
                                        ("lines:", overlap, "block L2 in its overlap", 1),
                                        ("lines:", overlap, "no route leads on to line L at HE", 1),
                                        ("lines:", "trains: [KE]\nlines:", "from ever being set", 1)):
            with self.subTest(words):
                doubtful = self.write("doubtful.yaml", HALTS.replace(old, new))
                self.assertIn(words, self.tappet("check", doubtful, status=status).stdout)

    def test_check_warns_of_an_overlap_that_the_line_cuts_short(self):
        self.assertNotIn("room for only", self.tappet("check", EXAMPLE).stdout)
        longer = self.write("longer.yaml", EXAMPLE.read_text() + "settings: {overlap: 200 m}\n")
        self.assertIn("A1-A3 has room for only 100 m of an overlap of 200 m", self.tappet("check", longer).stdout)

    def test_a_model_with_no_line_block_refuses_the_station(self):
        for command in (["sim", EXAMPLE, "--model", "functional"], ["compare", EXAMPLE]):
            self.assertIn("line AB needs a line block", self.tappet(*command, status=2).stderr)
        twice = self.tappet("compare", EXAMPLE, "--model", "geographic", "--model", "geographic", status=2)
        self.assertIn("line AB cannot be co-simulated", twice.stderr)

    def test_dividing_a_line_obliges_both_stations_to_revalidate(self):
        one = self.write("one.yaml", ONE_BLOCK)
        impact = self.tappet_json("impact", one, self.write("two.yaml", HALTS))
        self.assertLessEqual({"C", "HW", "HE", "L2"}, set(impact["revalidate"]))


class Working(ProgramTest):
    def test_the_example_scenario_holds(self):
        self.tappet("sim", EXAMPLE, "--scenario", EXAMPLES / "line-reversal.yaml", "--logic-only")

    def test_traffic_goes_both_ways_to_the_end(self):
        for station, signals in ((EXAMPLE, ("B1", "A2")), (self.write("one.yaml", ONE_BLOCK), ("HE", "HW"))):
            told = self.tappet("sim", station, "--logic-only", "--for", "3h", "--narrate").stderr.splitlines()
            last_hour = [line for line in told if line.startswith("2:")]
            for signal in signals:
                self.assertTrue(any(f"passed signal {signal}" in line for line in last_hour), (station, signal))

    def test_a_campaign_names_each_hazard(self):
        def failing(*flags, status):
            self.tappet("campaign", EXAMPLE, "--out", self.scratch / flags[-1], "--threads", "1", *flags, status=status)
            report = json.loads((self.scratch / flags[-1] / "report.json").read_text())
            self.assertIn("direction-changed-under-train", (self.scratch / flags[-1] / "report.html").read_text())
            return {check["name"]: check["failing_runs"] for check in report["hazard_checks"]}
        checks = failing("--objects", "A2,B1,C1,L2", "--sample", "150", status=0)
        self.assertEqual((len(checks), set(checks.values())), (13, {0}))
        self.assertGreater(failing("--kinds", "false-clear", "--objects", "L2", status=1)["block-undetected-train"], 0)

    def test_the_four_requirements_are_proved_and_can_fail(self):
        halts = self.write("halts.yaml", HALTS)
        proof = self.tappet_json("prove", halts, "--hold", "1", "--jobs", "1")
        rules = {each["rule"] for each in proof["properties"]}
        self.assertLessEqual({"line-direction", "line-permission", "line-protection", "direction-locking"}, rules)

        planted = self.tappet_json("prove", halts, "--hold", "1", "--jobs", "1", "--searches", "1",
                                   "--mutate", "HW: line clear, without: section L2 is vacant", status=1)
        refuted = [each["rule"] for each in planted["properties"] if each["verdict"] == "refuted"]
        self.assertEqual(refuted, ["direction-locking"])
