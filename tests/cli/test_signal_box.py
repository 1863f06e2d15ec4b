"""`--model signal-box`: working it, refusing what it cannot work, and proving it."""

from support.program import EXAMPLES, ROOT, ProgramTest

RING = EXAMPLES / "signal-box.yaml"
FILES = ROOT / "tests" / "cli" / "signal_box"
TWO_TO_TWO = FILES / "two-to-two.yaml"
OPEN_CIRCLE = FILES / "open-circle.yaml"
BOXES = ["--model", "signal-box"]
SPLIT = """
    {tappet: 1, settings: {overlap: 0 m}, line_ends: [West, Left, Right], points: [P], signals: {A: {at: J, from: In}},
     tracks: [{from: West, to: J, length: 500 m, section: In}, {from: J, to: P.toe, length: 20 m, section: T},
              {from: P.normal, to: K, length: 40 m, section: T}, {from: K, to: Left, length: 200 m, section: L},
              {from: P.reverse, to: M, length: 40 m, section: T}, {from: M, to: Right, length: 200 m, section: R}]}"""


class SignalBoxTest(ProgramTest):
    def ring_with(self, *changes):
        text = RING.read_text()
        for old, new in changes:
            self.assertIn(old, text)
            text = text.replace(old, new)
        return self.write("ring.yaml", text)

    def placed(self, trains):
        return self.ring_with(("trains: [N1, N3a]", f"trains: [{trains}]"))

    def findings(self, station, severity, *flags, status=0):
        report = self.tappet_json("check", station, *flags, status=status)
        return [each["message"] for each in report["findings"] if each["severity"] == severity]

    def scenario(self, *steps, status=0):
        file = self.write("scenario.yaml", "tappet_scenario: 1\nsteps:\n" + "".join(f"  - {step}\n" for step in steps))
        return self.tappet_json("sim", RING, *BOXES, "--logic-only", "--scenario", file, status=status)

    def progress(self, station, *flags, status=0):
        """Nothing has changed, so no safety property is proved again."""
        report = self.tappet_json("prove", station, *BOXES, "--changed-from", station, *flags, status=status)
        return report["properties"]


class WorkingTest(SignalBoxTest):
    def test_trains_complete_on_every_kind_of_link(self):
        for station in RING, TWO_TO_TWO:
            verdict = self.tappet_json("sim", station, *BOXES, "--logic-only", "--for", "1h")
            self.assertGreater(verdict["trains_completed"], 4)

    def test_real_frames_and_packing_change_nothing(self):
        digests = {self.tappet_json("sim", RING, *BOXES, "--for", "2m", *flags)["digest"]
                   for flags in ([], ["--logic-only"], ["--logic-only", "--nodes", 3])}
        self.assertEqual(len(digests), 1)

    def test_a_permit_comes_back_by_word_of_the_next_box_and_not_by_a_clear_track_circuit(self):
        flags = ["--logic-only", "--scenario", FILES / "hand-back.yaml"]
        self.tappet("sim", RING, *BOXES, *flags)
        self.assertEqual(self.tappet_json("sim", RING, *flags, status=1)["hazards"][0]["kind"], "proceed-into-danger")

    def test_a_join_lets_one_of_two_trains_go(self):
        self.scenario("{train: N3a}", "{train: N3b}", "{set: N3a-N4}", "{set: N3b-N4}",
                      "{expect: {N3a: proceed}, within: 10s}", "{expect: {N3b: stop}, throughout: 2m}")

    def test_a_restarted_box_keeps_the_points_for_a_train_that_cannot_stop(self):
        self.scenario("{train: N4}", "{set: N4-N1}", "{set: N1-N3b}", "{expect: {N1: proceed}, within: 2s}",
                      "{at: 28s, fault: 'restart:box-N1'}", "{expect: {N1: stop}, within: 1s}", "{cancel: N1-N3b}",
                      "{after: 1s, set: N1-N2}", "{throw: {P1: reverse}}", "{expect: {P1: normal}, throughout: 15s}",
                      "{expect: {R13: occupied}, within: 30s}")

    def test_a_route_is_releasing_until_the_permit_of_a_train_that_was_taken_off_is_home(self):
        self.scenario("{train: N2}", "{traffic: on}", "{expect: {trains_completed: 1}, within: 30m}", "{traffic: off}",
                      "{after: 5s, expect: {R12: locked, N1-N2: releasing}}", "{check: independence}",
                      "{expect: {N1-N2: idle}, within: 2m}", "{check: recovery}")

    def test_an_emergency_release_is_refused_and_cancels_nothing(self):
        file = self.write("release.yaml", """
            {tappet_scenario: 1, steps: [{set: N3a-N4}, {expect: {N3a: proceed}, within: 20s}, {release: N3a-N4},
             {after: 1s, confirm_release: N3a-N4}, {expect: {N3a: proceed}, throughout: 10s}]}""")
        said = self.tappet("sim", RING, *BOXES, "--logic-only", "--scenario", file, "--narrate").stderr
        self.assertEqual(said.count("this model has no emergency release"), 2)

    def test_a_dark_signal_keeps_its_pass_until_it_is_repaired(self):
        self.scenario("{train: N3a}", "{set: N3a-N4}", "{expect: {T3: occupied}, within: 1m}",
                      "{fault: 'lamp-out:N3a'}", "{after: 10m, expect: {N3a-N4: releasing}}", "{repair: N3a}",
                      "{expect: {N3a-N4: idle}, within: 2m}")

    def test_a_restarted_box_believes_a_track_circuit_that_wrongly_reads_clear(self):
        """A limit that the manual states."""
        verdict = self.scenario("{train: N3a}", "{train: N2}", "{after: 2s, fault: 'false-clear:R23'}",
                                "{after: 10s, fault: 'restart:box-N2'}", "{after: 3s, set: N2-N3a}",
                                "{after: 10s, say: end}", status=1)
        self.assertEqual(verdict["hazards"][0]["kind"], "proceed-into-danger")

    def test_a_sample_of_single_faults_breaks_no_check(self):
        for station in RING, TWO_TO_TWO:
            report = self.tappet_json("campaign", station, *BOXES, "--sample", 400, "--threads", 1,
                                      "--out", self.scratch / station.stem)
            self.assertGreater(report["trains_completed"], 100)

    def test_each_box_is_deployed_on_a_node_of_its_own(self):
        self.tappet("deploy", RING, *BOXES, "--out", self.scratch / "out")
        self.assertIn("box-n3a", (self.scratch / "out" / "compose.yaml").read_text().lower())


class RefusalTest(SignalBoxTest):
    def test_two_way_working_is_refused_by_every_command(self):
        loop = EXAMPLES / "passing-loop.yaml"
        self.assertIn("one direction only", self.findings(loop, "error", *BOXES, status=1)[0])
        for command in ["sim"], ["prove"], ["deploy", "--out", self.scratch / "out"]:
            self.assertIn("runs against route", self.tappet(*command, loop, *BOXES, status=2).stderr)

    def test_each_reason_is_named(self):
        for changes, reason in [([("overlap: 0 m", "overlap: 50 m")], "has an overlap"),
                                ([("train_length: 80 m", "train_length: 250 m")], "must hold a whole train"),
                                ([("section: R34", "section: T3"), ("from: R34", "from: T3")], "no section without a")]:
            with self.subTest(reason):
                station = self.ring_with(*changes)
                self.assertIn(reason, " ".join(self.findings(station, "error", *BOXES, status=1)))
                self.assertEqual(self.findings(station, "error"), [])


class PlacementTest(SignalBoxTest):
    def test_check_warns_of_the_shortest_chain_that_the_trains_can_fill(self):
        self.assertEqual(self.findings(RING, "warning"), [])
        for trains in "N2, N3a, N3b", "N1, N2, N3a, N4":
            self.assertRegex(self.findings(self.placed(trains), "warning")[0], "closed chain: at signals N1, N3b, N4,")

    def test_trains_that_can_leave_form_no_chain(self):
        self.assertNotIn("closed chain", " ".join(self.findings(TWO_TO_TWO, "warning")))

    def test_a_line_end_brings_enough_trains_for_any_chain(self):
        self.assertIn("trains that enter at a line end can form a closed chain: at signals SB, SC",
                      " ".join(self.findings(OPEN_CIRCLE, "warning")))

    def test_a_bad_placement_is_named(self):
        for trains, cause in [("N1, N3", 'did you mean'), ("N1, N1", "listed twice"), ("R12", "stands at a signal")]:
            self.assertIn(cause, self.tappet("check", self.placed(trains), status=2).stderr)
        long = self.ring_with(("train_length: 80 m", "train_length: 300 m"), ("[N1, N3a]", "[N2]"))
        self.assertIn("no room for a train at signal N2", self.findings(long, "error", status=1)[0])

    def test_import_keeps_the_placement(self):
        self.tappet("import", self.placed("N1, N2, N4"), "-o", self.scratch / "again.yaml")
        self.assertEqual(len(self.findings(self.scratch / "again.yaml", "warning")), 1)

    def test_traffic_starts_with_the_placed_trains(self):
        said = self.tappet("sim", RING, *BOXES, "--logic-only", "--for", "1s", "--narrate").stderr
        self.assertRegex(said, "(?s)train 1 was placed at signal N1.*train 2 was placed at signal N3a")


def free_of_deadlock(properties):
    verdicts = {each["property"]: each["verdict"] for each in properties if each["rule"] == "no-deadlock"}
    proved = [sentence for sentence, verdict in verdicts.items() if verdict == "proved"]
    return len(verdicts), ["+".join(sentence.removeprefix("with trains in ").split(", ")[:-1]) for sentence in proved]


class ProofTest(SignalBoxTest):
    def test_the_example_is_safe_and_makes_progress(self):
        rules = {each["rule"] for each in self.tappet_json("prove", RING, *BOXES)["properties"]}
        self.assertLessEqual({"exclusive-occupancy", "hand-back", "approach-locking", "no-derailment", "conflict",
                              "progress"}, rules)

    def test_no_premise_covers_a_fault_in_a_wait_or_a_hand_back(self):
        line = self.write("split.yaml", SPLIT)
        faults = {
            "A: approach clear, without: section In is clear": "approach to signal A ends only when section In",
            "A: release time, without: signal A is proved at stop": "release time of signal A ends only when the lamp",
            "A that all trains stand, from operator, input raised": "signal A takes it that all trains stand only",
            "hand-back In, input passing, without: section T is occupied": "begins to hand back resource In only",
            "permit In, input vacant, without: section In is vacant": "is not home while its box sees section In",
            "abandoned In, without: section In is vacant": "abandon the permit for resource In ends only when"}
        planted = [word for fault in faults for word in ("--mutate", fault)]
        report = self.tappet_json("prove", line, *BOXES, "--searches", 1, *planted, status=1)
        unproved = "\n".join(each["property"] for each in report["properties"] if each["verdict"] != "proved")
        for sentence in [*faults.values(), "route West-A gets no pass until", "point P is not driven until the train"]:
            self.assertIn(sentence, unproved)

    def test_a_planted_fault_lets_a_second_train_into_a_resource(self):
        line = self.write("line.yaml", """
            {tappet: 1, settings: {overlap: 0 m}, line_ends: [West, East], signals: {A: {at: J, from: In}},
             tracks: [{from: West, to: J, length: 500 m, section: In}, {from: J, to: K, length: 200 m, section: Near},
                      {from: K, to: East, length: 200 m, section: Far}]}""")
        report = self.tappet_json("prove", line, *BOXES, "--searches", 1, "--out", self.scratch / "found", "--mutate",
                                  "route A-East, input proved, without: section Far is clear", status=1)
        [refuted] = [each for each in report["properties"] if each["verdict"] == "refuted"]
        self.assertEqual(refuted["rule"], "exclusive-occupancy")
        self.assertTrue(self.tappet_json("replay", refuted["counterexample"], status=1)["broken"])

    def test_any_two_trains_make_progress_and_any_three_can_deadlock(self):
        properties = self.progress(RING, "--placements", "2,3,4", status=1)
        placements, free = free_of_deadlock(properties)
        self.assertEqual((placements, [each.count("+") for each in free]), (25, [1] * 10))
        self.assertEqual([each["verdict"] for each in properties].count("proved"), 20)
        chain = next(each for each in properties if each["property"].startswith("with trains in R13, R34, R41, some"))
        story = [each["sentence"] for each in chain["story"]]
        self.assertEqual(story.index("deadlock"), 1)
        self.assertIn("the train in R41 cannot take route N1-N3b: the permit for resource R13 is not home", story[2])

    def test_paired_routing_saves_some_placements_of_three_and_loses_one_of_two(self):
        _, free = free_of_deadlock(self.progress(RING, "--placements", "2,3,4", "--routing", "paired", status=1))
        self.assertEqual(len(free), 14)
        self.assertNotIn("R12+R23", free)
        self.assertEqual(free[9:], ["R12+R13+R23", "R12+R23+R34", "R12+R23+R41", "R12+R34+R41", "R23+R34+R41"])
        # The paper's conditions allow three trains with just one in R34 or R41. It reports four, and we find two.
        self.assertEqual(sum(("R34" in each) != ("R41" in each) for each in free[9:]), 2)

    def test_trains_that_enter_can_deadlock_a_placement_of_one(self):
        alive, moving = self.progress(OPEN_CIRCLE, status=1)
        self.assertEqual((alive["verdict"], moving["verdict"]), ("refuted", "refuted"))
        self.assertIn("the train outside In runs into A", [each["sentence"] for each in alive["story"]])

    def test_a_chain_stops_progress_though_a_train_elsewhere_still_moves(self):
        station = self.ring_with(
            ("tracks:\n", "line_ends: [West, East]\ntracks:\n  - {from: West, to: J, length: 500 m, section: In}\n"
                          "  - {from: J, to: East, length: 500 m, section: Out}\n"),
            ("signals:\n", "signals:\n  A: {at: J, from: In}\n"), ("[N1, N3a]", "[N1, N3b, N4, A]"))
        alive, moving = self.progress(station, status=1)
        self.assertEqual((alive["verdict"], moving["verdict"]), ("proved", "refuted"))
        self.assertRegex(moving["story"][1]["sentence"], "can never leave it")

    def test_too_few_positions_decide_nothing(self):
        self.assertEqual({each["verdict"] for each in self.progress(RING, "--positions", 5, status=3)}, {"undecided"})

    def test_bad_flags_are_named(self):
        for flags, cause in [(["--placements", 2], "geographic does not"), ([*BOXES, "--placements", 6], "only 5"),
                             ([*BOXES, "--placements", "2,"], "--placements"), ([*BOXES, "--routing", "x"], "paired")]:
            self.assertIn(cause, self.tappet("prove", RING, *flags, status=2).stderr)


class ServiceTest(SignalBoxTest):
    def test_two_models_are_measured_on_the_same_traffic(self):
        report = self.tappet_json("compare", TWO_TO_TWO, "--model", "geographic", *BOXES, "--for", "20m")
        self.assertNotIn("divergences", report)
        for service in report["service"]:
            self.assertEqual(service["trains_per_hour"], 3 * service["trains_completed"])
            self.assertGreater(service["trains_completed"], 5)
            self.assertTrue(0 < service["standing_seconds_per_train_hour"] < 3600)
            self.assertEqual(len(service["outages"]), service["nodes"])
            lost = {each["node"]: each for each in service["outages"]}
            self.assertEqual((lost["AR"]["routes_lost"], lost["AR"]["share_lost"]), (0, 0))
            self.assertGreater(lost["T2"]["share_lost"], 0.9)
            self.assertTrue(3000 < lost["T2"]["standing_seconds_per_train_hour"] <= 3600)
        geographic, boxes = report["service"]
        self.assertGreater(boxes["frames_per_round"], geographic["frames_per_round"])

    def test_models_with_the_same_rules_are_co_simulated_as_well(self):
        quick = ["--stimuli", 0, "--no-table-tests", "--for", "10m"]
        self.assertNotIn("service", self.tappet_json("compare", TWO_TO_TWO, *quick))
        report = self.tappet_json("compare", TWO_TO_TWO, "--model", "geographic", "--model", "functional",
                                  "--outages", 2, *quick)
        self.assertEqual(report["divergences"], [])
        self.assertEqual([len(service["outages"]) for service in report["service"]], [2, 1])
        self.assertEqual(report["service"][1]["outages"][0]["share_lost"], 1)

    def test_a_hazard_in_either_is_a_finding(self):
        said = self.tappet("compare", RING, "--model", "geographic", *BOXES, "--outages", 0,
                           "--scenario", FILES / "hand-back.yaml", status=1).stdout
        self.assertIn("hazard under geographic", said)
        self.assertNotIn("hazard under signal-box", said)
