"""Foreign formats as a user meets them: the right answers for third-party stations, and the way to YAML and back."""

import json
import subprocess

from support.program import CORPUS, ROOT, TAPPET, ProgramTest, needs_corpus

SAMPLES = sorted((ROOT / "tests" / "railway" / "import" / "samples").iterdir())

# Points, signals, routes. A derailer is one point and a double slip two.
SOUND = {
    "railml2/eidsvoll.railml": (11, 14, 24),
    "railml2/nor-simple-rtc.xml": (5, 15, 11),
    "railml3/railaid-paper.railml": (5, 19, 14),
    "railml3/railaid-bypass.railml": (4, 16, 16),
    "railml3/railaid-advanced.railml": (20, 31, 33),
    "robustrails/mini.xml": (2, 8, 12),
    "ts2/drain.json": (9, 22, 22),
    "ts2/liverpool-st.json": (104, 93, 119),
}
DEFECTIVE = ["railml2/twotrack.railml", "railml2/finland-track-007.xml", "railml3/osrd-tiny.xml"]
WITHOUT_SIGNALS = "railml2/weert.railml"


def saying(report, words, severity=None):
    return [f for f in report["findings"] if words in f["message"] and severity in (None, f["severity"])]


def between_signals(routes):
    return {(route["entry"], route["exit"]) for route in routes if route["exit"].startswith("sig")}


def conflicting_pairs(routes):
    return {frozenset((route["id"], other)) for route in routes for other in route["conflicts"]}


class FormatTest(ProgramTest):
    def despite_findings(self, *arguments):
        done = subprocess.run([TAPPET, *arguments], capture_output=True, text=True, timeout=100)
        self.assertIn(done.returncode, (0, 1), done.stderr)
        return done.stdout

    def routes(self, path, *flags):
        return json.loads(self.despite_findings("table", path, "--json", *flags))["routes"]

    def imported(self, source, name):
        target = self.scratch / name
        target.unlink(missing_ok=True)
        self.despite_findings("import", source, "-o", target)
        return [line for line in target.read_text(encoding="utf-8").splitlines() if line and not line.startswith("#")]

    def assert_survives_import(self, path):
        first = self.scratch / "first.yaml"
        self.assertEqual(self.imported(path, first.name), self.imported(first, "second.yaml"))
        self.assertEqual(self.routes(path), self.routes(first))
        self.assertEqual(self.routes(path, "--derive"), self.routes(first, "--derive"))


class Samples(FormatTest):
    def test_each_sample_passes_check_and_survives_import(self):
        for path in SAMPLES:
            with self.subTest(path.name):
                self.assertGreater(self.tappet_json("check", path)["routes"], 0)
                self.assert_survives_import(path)

    def test_what_was_said_of_a_table_goes_when_it_is_replaced(self):
        sample = next(path for path in SAMPLES if path.name == "railml2.xml").read_text(encoding="utf-8")
        path = self.write("lost.xml", sample.replace('exitRef="M2"', 'exitRef="L2"'))
        self.assertTrue(saying(self.tappet_json("check", path, status=1), "route in2 is left out", "error"))
        derived = self.tappet_json("check", path, "--derive")
        self.assertFalse(saying(derived, "part of a control table"))
        self.assertTrue(saying(derived, "shunting signals are left out"))


@needs_corpus
class Corpus(FormatTest):
    def check(self, name, status=0):
        return self.tappet_json("check", CORPUS / name, status=status)

    def test_sound_stations_pass_check_with_the_right_counts(self):
        for name, counts in SOUND.items():
            with self.subTest(name):
                report = self.check(name)
                self.assertEqual((report["points"], report["signals"], report["routes"]), counts)

    def test_every_station_is_the_same_after_import(self):
        for name in [*SOUND, *DEFECTIVE, WITHOUT_SIGNALS]:
            with self.subTest(name):
                self.assert_survives_import(CORPUS / name)

    def test_eidsvoll_has_fourteen_pairs_of_signals(self):
        pairs = between_signals(self.routes(CORPUS / "railml2/eidsvoll.railml"))
        self.assertEqual(len(pairs), 14)
        self.assertEqual({to for entry, to in pairs if entry == "sig0"}, {"sig3", "sig6", "sig8"})
        self.assertEqual({to for entry, to in pairs if entry == "sig4"}, {"sig2", "sig5", "sig7", "sig9"})

    def test_two_norwegian_routes_have_overlaps(self):
        routes = self.routes(CORPUS / "railml2/nor-simple-rtc.xml")
        self.assertEqual([route["id"] for route in routes if route["overlap_sections"]], ["id117", "id118"])
        report = self.check("railml2/nor-simple-rtc.xml")
        for left_out in ("id78", "id52", "id63"):
            self.assertTrue(saying(report, left_out), left_out)

    def test_twotrack_names_what_lies_beyond_its_track(self):
        report = self.check("railml2/twotrack.railml", status=1)
        self.assertEqual((report["points"], report["signals"]), (2, 6))
        self.assertEqual([f["element"] for f in saying(report, "beyond the end of track", "error")], ["sig1", "d0"])
        self.assertEqual({f["element"] for f in saying(report, "duplicate id")}, {"sig1", "d2", "d0", "bal"})

    def test_weert_says_why_it_has_no_routes(self):
        report = self.check(WITHOUT_SIGNALS)
        self.assertEqual((report["points"], report["signals"], report["routes"]), (33, 0, 0))
        self.assertTrue(saying(report, "because it has no signals"))

    def test_the_finnish_cut_out_names_its_loose_connections(self):
        report = self.check("railml2/finland-track-007.xml", status=1)
        self.assertEqual(len({f["element"] for f in saying(report, "leads out of the file")}), 21)
        self.assertEqual(len(saying(report, "duplicate id")), 19)
        self.assertTrue(saying(report, "beyond the end of track", "error"))

    def test_a_search_finds_the_pairs_of_signals_that_railaid_lists(self):
        for name in (name for name in SOUND if "railaid" in name):
            with self.subTest(name):
                derived = between_signals(self.routes(CORPUS / name, "--derive"))
                self.assertEqual(derived, between_signals(self.routes(CORPUS / name)))
                self.assertTrue(saying(self.check(name), "implausible", "warning"))

    def test_osrd_names_its_broken_ids_and_its_one_wrong_switch(self):
        report = self.check("railml3/osrd-tiny.xml", status=1)
        self.assertEqual((report["points"], report["routes"]), (1, 9))
        self.assertEqual(len(saying(report, "duplicate id")), 2)
        self.assertEqual(len(saying(report, "which is not in the file")), 3)
        self.assertEqual({f["element"] for f in saying(report, "", "error")}, {"rt.C6-buffer_stop_b"})

    def test_the_conflict_rule_gives_the_52_pairs_of_mini(self):
        path = CORPUS / "robustrails/mini.xml"
        written = conflicting_pairs(self.routes(path))
        self.assertEqual(len(written), 52)

        lines = path.read_text().splitlines()
        bare = self.write("bare.xml", "\n".join(line for line in lines if "mutualblocking" not in line))
        self.assertEqual(conflicting_pairs(self.routes(bare)), set())
        errors = saying(self.tappet_json("check", bare, status=1), "conflict", "error")
        ids = set().union(*written)
        self.assertEqual({frozenset(i for i in ids if i in f["element"] + " " + f["message"]) for f in errors}, written)
