"""A level crossing through each command."""

from support.program import CORPUS, EXAMPLES, ROOT, ProgramTest, needs_corpus

EXAMPLE = EXAMPLES / "level-crossing.yaml"
TWO_TRACKS = ROOT / "tests/faultinject/stations/two-track-road.yaml"
SAMPLES = ROOT / "tests/railway/import/samples"
NO_WARNING = "input warned, without: level crossing LC1 has given its warning"


class Crossing(ProgramTest):
    def changed(self, path, *pairs):
        text = path.read_text()
        for old, new in zip(pairs[::2], pairs[1::2]):
            self.assertIn(old, text)
            text = text.replace(old, new, 1)
        return self.write("changed" + path.suffix, text)

    def findings(self, path, severity, status=0):
        found = self.tappet_json("check", path, status=status)["findings"]
        return "\n".join(each["message"] for each in found if each["severity"] == severity)

    def imported(self, path):
        self.tappet("import", path, "-o", self.scratch / "imported.yaml")
        return (self.scratch / "imported.yaml").read_text()


class Station(Crossing):
    def test_the_table_names_it_even_where_a_given_table_cannot(self):
        sheet = self.write("table.csv", self.tappet("table", EXAMPLE, "--csv").stdout)
        routes = self.tappet_json("table", EXAMPLE, "--table", sheet)["routes"]
        self.assertEqual([route["level_crossings"] for route in routes], [["LC1"], ["LC1"]])

    def test_import_writes_it_back(self):
        text = self.imported(TWO_TRACKS)
        self.assertIn("Lane: {at: [UpRoad, DownRoad], barriers: false}", text)
        self.assertEqual(self.imported(self.write("again.yaml", text)), text)
        self.assertIn("crossing_warning: 6s", self.imported(EXAMPLE))

    def test_a_misplaced_crossing_is_refused_with_the_reason(self):
        for entry, words in [("{at: J2}", "section T1 on one side of joint J2 and section TX on the other"),
                             ("{at: West}", "lies on line end West"),
                             ("{at: Raod}", 'there is no joint "Raod"'),
                             ("{at: []}", "must cross from 1 to 32 tracks"),
                             ("{at: Road}\n  LC2: {at: Road}", "where LC1 is already"),
                             ("{at: Road}\n  A: {at: Road}", "has the id of another element")]:
            with self.subTest(entry):
                self.assertIn(words, self.tappet("check", self.changed(EXAMPLE, "{at: Road}", entry), status=2).stderr)

    def test_check_holds_its_times_to_the_assumptions(self):
        for setting in ["closure_limit: 70s", "barrier_timeout: 6s"]:
            errors = self.findings(self.changed(EXAMPLE, "closure_limit: 4m", setting), "error", status=1)
            self.assertIn(setting.replace(":", " is") + ", but must be longer", errors.replace("1m10s", "70s"))
        errors = self.findings(self.changed(EXAMPLE, "warning: 6s", "warning: 300ms"), "error", status=1)
        self.assertIn("an earlier order may still be opening the road", errors)

    def test_check_warns_of_a_road_close_to_a_signal(self):
        self.assertEqual(self.findings(EXAMPLE, "warning"), "")
        self.assertIn("LC1 lies within the overlap of A",
                      self.findings(self.changed(EXAMPLE, "120 m, section: T1", "20 m, section: T1"), "warning"))
        behind = self.changed(EXAMPLE, "signals:", "signals:\n  C: {at: J3, from: TX}")
        self.assertIn("a train that stands at C keeps level crossing LC1 closed", self.findings(behind, "warning"))

    def test_a_road_over_both_tracks_of_a_loop_is_an_error_because_two_trains_that_meet_there_deadlock(self):
        split = [text for west, east, section, road in [("J4", "J6", "T3", "R1"), ("J5", "J7", "T4", "R2")]
                 for text in (f"{{from: {west}, to: {east}, length: 300 m, section: {section}}}",
                              f"{{from: {west}, to: {road}a, length: 170 m, section: {section}}}\n"
                              f"  - {{from: {road}a, to: {road}, length: 20 m, section: {section}b}}\n"
                              f"  - {{from: {road}, to: {east}, length: 110 m, section: {section}b}}")]
        loop = self.changed(EXAMPLES / "passing-loop.yaml", *split, "J6, from: T3", "J6, from: T3b", "J7, from: T4",
                            "J7, from: T4b", "signals:", "level_crossings: {LC1: {at: [R1, R2]}}\nsignals:")
        self.assertIn("no train can pass on its other tracks", self.findings(loop, "error", status=1))

    def test_a_road_that_a_train_could_reverse_over_unprotected_is_an_error(self):
        platform = self.write("platform.yaml", """
            tappet: 1
            line_ends: [West]
            buffer_stops: [End]
            tracks:
              - {from: West, to: J1, length: 500, section: Line}
              - {from: J1, to: J2, length: 100, section: Throat}
              - {from: J2, to: Road, length: 60, section: Platform}
              - {from: Road, to: End, length: 150, section: Platform}
            signals: {In: {at: J1, from: Line}, Out: {at: J2, from: Platform}}
            level_crossings: {LC1: {at: Road}}""")
        self.assertIn("reverse over it towards signal Out", self.findings(platform, "error", status=1))
        story = self.write("story.yaml", "{tappet_scenario: 1, for: 8m, logic_only: true, steps: "
                                         "[{set: In-End}, {train: West}, {at: 6m, set: Out-West}]}")
        hazards = self.tappet_json("sim", platform, "--as-written", "--scenario", story, status=1)["hazards"]
        self.assertEqual([hazard["kind"] for hazard in hazards], ["unprotected-crossing"])
        # A train that stands on the road only moves off it.
        self.assertEqual(self.findings(self.changed(platform, "length: 150", "length: 90"), "error"), "")


class RailML(Crossing):
    def test_version_2_gives_the_road_a_section_apart_from_standing_trains(self):
        path = self.changed(SAMPLES / "railml2.xml", 'protection="none"', 'protection="Ba"')
        self.assertRegex(self.imported(path), r"road: \{at: \[\w+\]\}")
        self.assertIn("beside which a section boundary is added: road", self.findings(path, "warning"))
        self.assertNotIn("keeps level crossing", self.findings(path, "warning"))
        result = self.tappet_json("sim", path, "--logic-only", "--for", "30m")
        self.assertEqual(result["hazards"], [])
        self.assertGreater(result["trains_completed"], 3)

    def version_3(self, crossings):
        return self.changed(SAMPLES / "railml3.xml", "<signalsIS>",
                            f"<levelCrossingsIS>{crossings}</levelCrossingsIS><signalsIS>")

    def test_version_3_joins_the_parts_of_one_road(self):
        path = self.version_3("""
            <levelCrossingIS id="a" belongsToParent="lane"><spotLocation netElementRef="one" intrinsicCoord="0.5"/>
            </levelCrossingIS>
            <levelCrossingIS id="lane"><protection barriers="none" lights="flashing"/></levelCrossingIS>
            <levelCrossingIS id="b" belongsToParent="lane"><spotLocation netElementRef="two" intrinsicCoord="0.5"/>
            </levelCrossingIS>""")
        self.assertRegex(self.imported(path), r"level_crossings:\n  lane: \{at: \[\w+, \w+\], barriers: false\}\n\n")

    def test_version_3_drops_no_crossing_silently(self):
        path = self.version_3("""
            <levelCrossingIS id="lost"><protection barriers="singleFullBarrier"/></levelCrossingIS>
            <levelCrossingIS id="path"><spotLocation netElementRef="line" pos="100"/>
              <protection hasActiveProtection="false"/></levelCrossingIS>""")
        self.assertIn("level crossing lost is left out", self.findings(path, "error", status=1))
        self.assertIn("which no signal waits for: path", self.findings(path, "warning", status=1))

    def test_version_3_drops_no_part_of_a_road_silently(self):
        path = self.version_3("""
            <levelCrossingIS id="lane"><spotLocation netElementRef="line" pos="100"/></levelCrossingIS>
            <levelCrossingIS id="far" belongsToParent="lane"><spotLocation netElementRef="line" pos="200"/>
            </levelCrossingIS>
            <levelCrossingIS id="lost" belongsToParent="lane"/>""")
        self.assertIn("level crossing lost is left out", self.findings(path, "error", status=1))
        self.tappet("import", path, "-o", self.scratch / "imported.yaml")
        self.assertRegex((self.scratch / "imported.yaml").read_text(), r"lane: \{at: \[\w+, \w+\]")

    @needs_corpus
    def test_the_corpus_has_routes_over_its_crossings(self):
        for name, crossings in [("railml2/nor-simple-rtc.xml", {"id78"}),
                                ("railml3/railaid-advanced.railml", {"lcr176"}),
                                ("railml3/railaid-paper.railml", {"lcr69", "lcr74"})]:
            routes = self.tappet_json("table", CORPUS / name)["routes"]
            self.assertEqual({each for route in routes for each in route["level_crossings"]}, crossings)


class Verification(Crossing):
    def test_trains_run_without_an_alarm(self):
        done = self.tappet("sim", EXAMPLE, "--for", "10m", "--narrate", "--supervise")
        self.assertIn("level crossing LC1 is open to the road", done.stderr)
        self.assertNotIn("ALARM", done.stderr)

    def test_no_silent_crossing_and_no_failed_equipment_causes_a_hazard(self):
        for faults in ["fail-silent", "field"]:
            result = self.tappet_json("campaign", EXAMPLE, "--faults", faults, "--objects", "LC1",
                                      "--out", self.scratch / faults)
            self.assertEqual(result["hazards"], [])
            self.assertGreater(result["trains_completed"], 20)
        self.assertIn("the road lights are dark", (self.scratch / "field/report.html").read_text())

    def test_the_models_agree_unless_one_forgets_the_barriers(self):
        for station in [EXAMPLE, TWO_TRACKS]:
            self.assertEqual(self.tappet_json("compare", station)["divergences"], [])
        self.tappet("compare", EXAMPLE, "--mutate", "input down, without: level crossing LC1 is detecting", status=1)

    def test_the_proof_and_the_oracle_both_catch_a_missing_check(self):
        proof = self.tappet_json("prove", EXAMPLE, "--mutate", NO_WARNING, "--searches", 1, status=1)
        self.assertEqual({each["rule"] for each in proof["properties"] if each["verdict"] != "proved"},
                         {"level-crossing"})
        self.assertEqual(proof["refuted"], 1)
        dark = ["sim", EXAMPLE, "--logic-only", "--for", "2m", "--fault", "lights-out:LC1@0s"]
        self.assertEqual(self.tappet_json(*dark)["hazards"], [])
        hazards = self.tappet_json(*dark, "--mutate", NO_WARNING, status=1)["hazards"]
        self.assertEqual(hazards[0]["kind"], "unprotected-crossing")

    def test_its_safety_is_proved(self):
        proof = self.tappet_json("prove", EXAMPLE)
        self.assertEqual(sum(each["rule"] == "level-crossing" for each in proof["properties"]), 9)

    def test_the_supervisor_stops_a_signal_that_clears_over_an_open_road(self):
        done = self.tappet("sim", EXAMPLE, "--for", "40s", "--supervise", "--fault", "barrier-undetected:LC1@22s",
                           "--mutate", "B-West, input proved, without: level crossing LC1 is secured", status=1)
        self.assertIn("level-crossing: signal B shows proceed, but level crossing LC1 is not proved closed",
                      done.stdout)

    def test_impact_follows_a_new_crossing_to_the_signals_that_protect_it(self):
        without = self.changed(EXAMPLE, "level_crossings:\n  LC1: {at: Road}", "")
        impact = self.tappet_json("impact", without, EXAMPLE)
        self.assertLessEqual({"LC1", "A", "B"}, set(impact["changed"]))
