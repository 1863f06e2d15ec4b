"""`--model switch-box`, through the commands that serve every model."""

from support.program import EXAMPLES, ProgramTest

LINE = EXAMPLES / "switch-box.yaml"
MODEL = ["--model", "switch-box"]
UNCHECKED_LOCK = "P1: lock for TCC2, input grantable, without: the lock of box P1 for TCC1 is free"


class RulesTest(ProgramTest):
    def play(self, steps, *flags, status=0, station=LINE):
        """Returns what the narrator says. A hazard or an unmet expectation fails the test."""
        scenario = self.write("s.yaml", "tappet_scenario: 1\nlogic_only: true\nsteps:\n"
                              + "".join(f"  - {{{step.strip()}}}\n" for step in steps.strip().splitlines()))
        return self.tappet("sim", station, *MODEL, "--scenario", scenario, "--narrate", *flags, status=status).stderr

    def test_traffic_runs_alike_on_the_bus_and_however_the_nodes_are_packed(self):
        spread = self.tappet_json("sim", LINE, *MODEL, "--for", "15m")
        self.assertEqual((spread["nodes"], spread["hazards"]), (7, []))
        self.assertGreaterEqual(spread["trains_completed"], 8)
        self.assertEqual(self.tappet_json("sim", LINE, *MODEL, "--for", "15m", "--logic-only", "--nodes", 1),
                         spread | {"nodes": 1})

    def test_lost_messages_delay_trains_but_endanger_none(self):
        result = self.tappet_json("sim", LINE, *MODEL, "--for", "15m", "--fault", "loss=0.15:TCC1@0s",
                                  "--fault", "loss=0.15:P1@0s")
        self.assertEqual(result["hazards"], [])
        self.assertGreater(result["trains_completed"], 0)

    def test_an_order_waits_for_its_train_and_the_track_is_released_behind_it(self):
        self.play("""
            set: W-B2
            after: 1s, expect: {W-B2: setting, P1: normal, W: stop}, throughout: 10s
            train: West
            expect: {W-B2: set, P1: reverse, Loop: locked}, within: 10s
            expect: {JW: occupied}, within: 1m
            after: 1s, throw: {P1: normal}
            expect: {P1: reverse}, throughout: 2s
            expect: {W-B2: idle, JW: clear}, within: 1m
            after: 1s, throw: {P1: normal}
            expect: {P1: normal}, within: 10s""")

    def test_a_segment_is_reserved_at_the_box_ahead_until_the_train_has_left_it(self):
        said = self.play("""
            train: B1
            fault: "false-clear:Main"
            train: W
            after: 2s, set: W-B1
            expect: {W-B1: refused}, within: 5s""")
        self.assertIn("the reservation of Main at box P2 for TCC2 is not free", said)

    def test_the_computer_stops_a_driver_who_takes_no_notice_of_a_marker(self):
        steps = """
            fault: "passed-at-stop:W"
            train: West
            expect: {JW: clear}, throughout: 2m"""
        self.assertIn("train 1 stopped at marker W", self.play(steps))
        unsupervised = self.play(steps, "--mutate", "TCC1: brake, input may_move, without: TCC1 is short", status=1)
        self.assertIn("passed marker W at stop", unsupervised)

    def test_the_computer_stops_a_train_that_runs_too_fast(self):
        steps = """
            set: {from: West, to: East}
            fault: "speeding:LW"
            fault: "speeding:Main"
            after: 20s, train: West
            expect: {trains_completed: 1}, within: 10m"""
        self.play(steps)
        mutant = "TCC1: brake, input within_speed, without: the cab of TCC1 is within"
        unsupervised = self.play(steps, "--mutate", mutant, status=1)
        self.assertIn("too fast for the line", unsupervised)

    def test_a_cancelled_leg_is_kept_while_the_train_is_too_near_to_stop(self):
        said = self.play("""
            set: W-B1
            train: West
            expect: {LW: occupied}, within: 10s
            after: 20s, cancel: W-B1
            after: 2s, throw: {P1: reverse}
            expect: {P1: normal, Main: locked}, throughout: 5s
            expect: {Main: occupied}, within: 1m""")
        self.assertIn("passed marker W at stop", said)

    def test_a_train_stops_between_markers_while_its_computer_or_a_box_ahead_is_down_and_then_goes_on(self):
        for node in "TCC1", "TCC2", "P1", "P2", "all":
            with self.subTest(node):
                idle = node == "TCC1"  # A placed train takes the last computer.
                self.play(f"""
                    train: W
                    set: W-B2
                    expect: {{JW: occupied}}, within: 1m
                    fault: "kill:{node}"
                    expect: {{Loop: {"occupied}, within" if idle else "clear}, throughout"}: 1m
                    repair: {node}
                    expect: {{Loop: occupied, JW: clear, P1: reverse}}, within: 1m""")

    def test_track_held_for_a_dead_computer_is_freed_only_by_an_emergency_release(self):
        self.play("""
            train: W
            set: W-B1
            expect: {W-B1: set}, within: 5s
            fault: "kill:TCC2"
            after: 1s, cancel: W-B1
            expect: {Main: locked, JW: clear}, throughout: 5m
            release: W-B1
            confirm_release: W-B1
            expect: {Main: locked}, throughout: 89s
            expect: {W-B1: idle}, within: 5s
            set: {from: East, to: A1}
            train: East
            expect: {Main: occupied}, within: 2m""")

    def test_a_refusal_is_worded_by_the_rules_of_this_model(self):
        said = self.play("""
            release: W-B1
            confirm_standing: all""")
        self.assertIn("cannot release route W-B1: no silent computer holds any of it", said)
        self.assertIn("in this model nothing waits to be told that", said)

    def test_a_release_does_not_count_against_a_computer_that_falls_silent_later(self):
        self.play("""
            train: B1
            after: 3s, fault: "kill:TCC2"
            after: 2s, release: W-B1
            confirm_release: W-B1
            after: 10m, train: W
            set: W-B2
            expect: {W-B2: set}, within: 10s
            fault: "kill:TCC1"
            after: 100s, throw: {P1: normal}
            expect: {P1: reverse}, throughout: 10s""")

    def test_a_train_between_markers_does_not_start_towards_an_obstruction(self):
        for obstruction, removal in ("bar: Main", "unbar: Main"), ('fault: "stuck-occupied:Main"', "repair: Main"):
            with self.subTest(obstruction):
                said = self.play(f"""
                    train: W
                    set: W-B1
                    expect: {{JW: occupied}}, within: 1m
                    {obstruction}
                    expect: {{LW: occupied}}, throughout: 2m
                    {removal}
                    expect: {{JW: clear}}, within: 1m
                    after: 1m, say: done""")
                self.assertIn("train 1 stopped at marker B1", said)

    def test_a_locked_point_that_is_moved_from_outside_ends_the_authority_and_keeps_its_alarm(self):
        self.play("""
            train: W
            set: W-B1
            expect: {W-B1: set}, within: 3s
            fault: "moved:P1"
            after: 8s, expect: {P1: alarm, W: stop}, throughout: 1m""")

    def test_a_train_may_leave_a_one_way_segment_backwards(self):
        self.play("""
            direct: {Main: to-b}
            after: 1s, train: B1
            set: A1-West
            expect: {trains_completed: 1}, within: 3m""")

    def test_a_train_that_was_held_before_a_crossing_waits_for_a_new_closure(self):
        self.play("""
            train: B1
            set: B1-East
            expect: {JE: occupied}, within: 1m
            fault: "pause:TCC2"
            after: 10m, repair: TCC2
            expect: {Road: clear}, throughout: 25s
            expect: {trains_completed: 1}, within: 3m""")

    def test_a_direction_is_changed_in_both_boxes_and_survives_the_restart_of_either(self):
        said = self.play("""
            expect: {Main: both-ways}
            direct: {Main: to-a}
            expect: {Main: to-a}, within: 1s
            after: 1s, fault: "restart:P1"
            after: 2s, fault: "restart:P2"
            after: 2s, expect: {Main: to-a}
            train: W
            set: W-B1
            expect: {W-B1: refused}, within: 2s
            direct: {Main: to-b}
            after: 1s, set: W-B1
            expect: {W-B1: set}, within: 2s
            direct: {Main: to-a}
            expect: {Main: to-b}, throughout: 1m""")
        self.assertIn("cannot set route W-B1: the direction of segment Main at box P1 is to a", said)
        self.assertIn("cannot direct section Main towards A: the reservation of Main at box P1 for TCC2", said)

    def test_a_transaction_that_is_cut_short_in_any_round_leaves_the_boxes_agreed(self):
        for fault in "restart:P1", "restart:P2", "kill:P1", "pause:P2":
            for rounds in range(1, 8):
                with self.subTest(fault=fault, rounds=rounds):
                    self.play(f"""
                        direct: {{Main: to-a}}
                        after: {50 * rounds}ms, fault: "{fault}"
                        after: 5s, repair: {fault[-2:]}
                        after: 5s, direct: {{Main: to-b}}
                        after: 1s, train: W
                        set: W-B1
                        expect: {{W-B1: set, Main: to-b}}, within: 3s""")

    def test_a_check_tells_of_each_route_to_which_it_can_bring_no_test_train(self):
        said = self.play("""
            fault: "kill:TCC1"
            fault: "kill:TCC2"
            after: 1s, check: fail-silent""")
        self.assertIn("fail-silent: route W-B1 is not tried, because no test train can be brought to it", said)

    def test_orders_and_faults_that_do_not_apply_are_refused(self):
        for step, model, words in [("direct: {JW: to-a}", "switch-box", '"JW" has no direction'),
                                   ("direct: {Main: up}", "switch-box", "to-a"),
                                   ("direct: {Main: to-a}", "geographic", "no segments"),
                                   ('fault: "lamp-out:W"', "switch-box", "no lamps"),
                                   ('fault: "speeding:LW"', "geographic", "does not supervise speed")]:
            with self.subTest(step):
                scenario = self.write("s.yaml", f"tappet_scenario: 1\nsteps:\n  - {step}\n")
                done = self.tappet("sim", LINE, "--model", model, "--scenario", scenario, status=2)
                self.assertIn(words, done.stderr)


class NetworkTest(ProgramTest):
    def refusal(self, ends, points, *tracks):
        lines = "".join(f"  - {{from: {one}, to: {other}, length: 500 m, section: {section}}}\n"
                        for one, other, section in map(str.split, tracks))
        station = self.write("n.yaml", f"tappet: 1\nline_ends: [{ends}]\npoints: [{points}]\ntracks:\n{lines}")
        said = self.tappet("sim", station, *MODEL, status=2).stderr
        done = self.tappet("check", station, *MODEL, status=1)
        self.assertIn("not a simple network", done.stdout + done.stderr)
        return said

    def test_a_junction_has_too_many_destinations(self):
        self.assertIn("line ends E and F lie on the same side",
                      self.refusal("W, E, F", "P", "W P.toe T", "P.normal E T", "P.reverse F T"))

    def test_a_reversing_loop_has_no_direction(self):
        self.assertIn("a train can turn round",
                      self.refusal("W", "P", "W P.toe T", "P.normal J T", "J K U", "K P.reverse T"))

    def test_a_circle_never_reaches_a_destination(self):
        self.assertIn("run round a circle",
                      self.refusal("W", "P", "W P.reverse T", "P.toe J T", "J K U", "K P.normal T"))

    def test_separate_lines_are_not_one_network(self):
        self.assertIn("no rails join", self.refusal("W, E, N, S", "", "W E T", "N S U"))

    def test_a_diamond_leaves_a_computer_in_doubt_of_its_way(self):
        station = self.write("n.yaml", """
tappet: 1
line_ends: [W, E]
points: [P, Q]
diamonds: [D]
tracks:
  - {from: W, to: J, length: 500 m, section: A}
  - {from: J, to: P.toe, length: 50 m, section: B}
  - {from: P.normal, to: K1, length: 50 m, section: B}
  - {from: P.reverse, to: K2, length: 50 m, section: B}
  - {from: K1, to: D.1, length: 50 m, section: X}
  - {from: K2, to: D.3, length: 50 m, section: X}
  - {from: D.2, to: L1, length: 50 m, section: X}
  - {from: D.4, to: L2, length: 50 m, section: X}
  - {from: L1, to: M1, length: 50 m, section: U}
  - {from: L2, to: M2, length: 50 m, section: V}
  - {from: M1, to: Q.normal, length: 50 m, section: C}
  - {from: M2, to: Q.reverse, length: 50 m, section: C}
  - {from: Q.toe, to: E, length: 500 m, section: C}
signals:
  S: {at: J, from: A}
""")
        self.assertIn("two ways cross or run side by side in section X",
                      self.tappet("sim", station, *MODEL, status=2).stderr)


class AssuranceTest(ProgramTest):
    def test_single_faults_cause_no_hazard_and_every_one_is_recovered_from(self):
        done = self.tappet("campaign", LINE, *MODEL, "--sample", 200, "--out", self.scratch / "fmea")
        self.assertIn("runs with a hazard: 0; failing fail-silent: 0, reaction: 0, independence: 0, recovery: 0",
                      done.stdout)
        self.assertRegex(done.stdout, r"; [1-9]\d+ independent routes set")

    def test_a_campaign_counts_the_routes_that_it_could_not_try(self):
        report = self.tappet_json("campaign", LINE, *MODEL, "--kinds", "kill", "--objects", "all", "--sample", 12,
                                  "--out", self.scratch / "fmea")
        self.assertGreater(report["routes_untried"], 0)
        self.assertIn("no test train", (self.scratch / "fmea" / "report.html").read_text())

    def test_a_train_that_is_taken_away_does_not_pass_for_the_detection_of_a_fault(self):
        rows = self.tappet_json("campaign", LINE, *MODEL, "--kinds", "speeding", "--sample", 6,
                                "--out", self.scratch / "fmea")["fmea"]
        self.assertEqual({row["detection"] for row in rows}, {"not shown by the logic"})

    def test_the_example_is_proved(self):
        proof = self.tappet_json("prove", LINE, *MODEL)
        self.assertEqual((proof["refuted"], proof["undecided"]), (0, 0))
        self.assertLessEqual({"no-collision", "no-derailment", "exclusion", "braking", "action", "can-be-set"},
                             {each["rule"] for each in proof["properties"]})

    def test_a_box_that_grants_its_lock_twice_is_refuted_on_the_real_charts(self):
        proof = self.tappet_json("prove", LINE, *MODEL, "--mutate", UNCHECKED_LOCK, "--searches", 1, status=1)
        self.assertEqual([each["property"] for each in proof["properties"] if each["verdict"] == "refuted"],
                         ["both TCC1 and TCC2 never rely on the lock of box P1"])
