"""What `impact` says must be revalidated."""

import re

from support.program import CORPUS, EXAMPLES, ROOT, ProgramTest, needs_corpus

LOOP = EXAMPLES / "passing-loop.yaml"


class Impact(ProgramTest):
    def edited(self, text, *replacements):
        for pattern, new in replacements:
            text, count = re.subn(pattern, new, text, count=1, flags=re.MULTILINE)
            self.assertEqual(count, 1, pattern)
        return self.write("new.yaml", text)

    def test_the_same_station_in_another_order_is_untouched(self):
        new = self.edited(LOOP.read_text(), (r"\[P1, P2\]", "[P2, P1]"))
        impact = self.tappet_json("impact", LOOP, new)
        self.assertEqual((impact["changed"], impact["revalidate"], len(impact["untouched"])), ([], [], 18))

    def test_a_longer_point_timeout_changes_points_and_affects_their_readers(self):
        new = self.edited(LOOP.read_text(), ("^settings:", "settings:\n  point_timeout: 12s"))
        impact = self.tappet_json("impact", LOOP, new)
        point = next(each for each in impact["objects"] if each["id"] == "P1")
        self.assertIn('"throw time" runs for 240 rounds, not 200', point["reasons"])
        track = next(each for each in impact["objects"] if each["id"] == "T3")
        self.assertEqual(track["standing"], "affected")
        self.assertLess(set(impact["changed"]), set(impact["revalidate"]))

    def test_a_removed_signal_is_changed_and_needs_no_revalidation(self):
        new = self.edited(LOOP.read_text(), (r"^  S8:.*\n", ""))
        impact = self.tappet_json("impact", LOOP, new)
        self.assertEqual((impact["changed"], impact["revalidate"]), (["S8"], []))
        self.assertEqual(self.tappet_json("impact", new, LOOP)["revalidate"], ["S8"])
        central = self.tappet_json("impact", LOOP, new, "--model", "functional")
        self.assertEqual((central["revalidate"], central["untouched"]), (["interlocking"], []))
        self.assertIn("S8: removed", self.tappet("impact", LOOP, new).stdout)

    def test_a_campaign_derives_the_old_table_as_impact_does(self):
        station = ROOT / "tests/faultinject/stations/named-conflict.yaml"
        self.assertEqual(self.tappet_json("impact", station, station, "--derive")["revalidate"], [])
        done = self.tappet("campaign", station, "--derive", "--changed-from", station, "--out", self.scratch / "out")
        self.assertRegex(done.stderr, r", 0 of \d+ objects must be revalidated")

    @needs_corpus
    def test_a_siding_at_the_north_end_of_eidsvoll_leaves_the_south_end_untouched(self):
        old = self.scratch / "old.yaml"
        self.tappet("import", CORPUS / "railml2/eidsvoll.railml", "-o", old)
        new = self.edited(
            old.read_text(),
            ("^buffer_stops:", "buffer_stops:\n  siding_end: {}"),
            ("^points:", "points:\n  siding_point: {}"),
            ("^joints:", "joints:\n  siding_joint: {}"),
            ("^sections:", "sections:\n  siding: {}"),
            ("^signals:", "signals:\n  siding_signal: {at: siding_joint, from: siding}"),
            (r"^  - \{from: trd9, to: trd10,.*",
             "  - {from: trd9, to: siding_point.normal, length: 30 m, section: trd10_trd9}\n"
             "  - {from: siding_point.toe, to: trd10, length: 30 m, section: trd10_trd9}\n"
             "  - {from: siding_point.reverse, to: siding_joint, length: 40 m, section: trd10_trd9}\n"
             "  - {from: siding_joint, to: siding_end, length: 200 m, section: siding}"))
        impact = self.tappet_json("impact", old, new)
        self.assertLessEqual({"siding", "siding_point", "siding_signal", "trd10_trd9"}, set(impact["changed"]))
        south = {"gardermobanen_trd1", "trd0_trd1", "trd0_trd2", "sw0", "sw0.T", "sw4", "sig0", "sig1",
                 "hovedbanen_trd29", "sw10", "sig10"}
        self.assertLessEqual(south, set(impact["untouched"]))
