"""check, table and import."""

import re

from support.program import CORPUS, EXAMPLES, ProgramTest, needs_corpus

LOOP = EXAMPLES / "passing-loop.yaml"


class Commands(ProgramTest):
    def test_the_examples_pass_check(self):
        report = self.tappet_json("check", LOOP)
        self.assertEqual([report[key] for key in ("points", "signals", "sections", "routes")], [2, 8, 8, 8])
        self.assertIn("0 errors, 0 warnings", self.tappet("check", EXAMPLES / "lindegaard.yaml").stdout)

    def test_the_table_gives_every_point_that_a_route_sets(self):
        route = self.tappet_json("table", LOOP)["routes"][1]
        self.assertEqual((route["id"], route["entry"], route["exit"]), ("S1-S5", "S1", "S5"))
        self.assertEqual(route["points"], {"P1": "reverse", "P2": "reverse"})
        self.assertEqual(route["path_points"], {"P1": "reverse"})
        self.assertRegex(self.tappet("table", LOOP).stdout, r"S1-S5: from S1 to S5\n +sections +T1, T2, T4\n")

    def test_an_error_in_a_sheet_is_found_at_its_line(self):
        sheet = self.tappet("table", LOOP, "--csv").stdout
        self.assertEqual(sheet, LOOP.with_suffix(".csv").read_text())
        self.assertEqual(self.tappet_json("check", LOOP, "--table", LOOP.with_suffix(".csv"))["findings"], [])
        wrong = self.write("wrong.csv", sheet.replace('T4",P1: reverse', 'T4",', 1))
        self.assertIn("wrong.csv:3: error: route S1-S5 crosses point P1",
                      self.tappet("check", LOOP, "--table", wrong, status=1).stdout)

    def test_import_keeps_a_given_table_and_derive_ignores_it(self):
        sheet = self.write("one.csv", "route,entry,exit,sections,points\nin,S1,S3,T1 T2 T3,P1 normal\n")
        copy = self.scratch / "copy.yaml"
        self.tappet("import", LOOP, "--table", sheet, "-o", copy)
        self.assertEqual([route["id"] for route in self.tappet_json("table", copy)["routes"]], ["in"])
        self.assertEqual(self.tappet_json("table", copy, "--derive"), self.tappet_json("table", LOOP))

    def test_import_writes_a_derived_table_only_when_asked(self):
        copy = self.scratch / "copy.yaml"
        self.tappet("import", LOOP, "-o", copy)
        self.assertNotIn("routes:", copy.read_text())
        self.tappet("import", LOOP, "-o", copy, "--with-table")
        self.assertIn("routes:", copy.read_text())
        self.assertEqual(self.tappet_json("table", copy)["routes"], self.tappet_json("table", LOOP)["routes"])

    def test_import_loses_nothing(self):
        precious = self.write("precious.yaml", LOOP.read_text())
        self.assertIn("would be lost", self.tappet("import", precious, "-o", precious, status=2).stderr)
        self.tappet("import", self.write("bad.yaml", "tappet: 1\n"), "-o", precious, status=2)
        self.assertEqual(precious.read_text(), LOOP.read_text())

    def test_unusable_input_exits_with_2(self):
        self.assertIn("absent.yaml: cannot read", self.tappet("check", self.scratch / "absent.yaml", status=2).stderr)
        self.assertIn("limit of 64 MiB", self.tappet("check", "/dev/zero", status=2).stderr)
        self.tappet("table", LOOP, "--csv", "--json", status=2)


@needs_corpus
class Mini(ProgramTest):
    """RobustRailS's mini.xml has a full control table that Tappet had no part in."""

    def setUp(self):
        super().setUp()
        self.text = (CORPUS / "robustrails" / "mini.xml").read_text()

    def pairs(self, station, *options):
        routes = self.tappet_json("table", station, *options)["routes"]
        return {frozenset((route["id"], other)) for route in routes for other in route["conflicts"]}

    def test_the_conflict_rule_gives_exactly_its_52_pairs(self):
        mini = self.write("mini.xml", self.text)
        self.tappet("check", mini)
        sheet = self.tappet("table", mini, "--csv").stdout.replace("conflicts", "ignored", 1)
        self.assertEqual(len(self.pairs(mini)), 52)
        self.assertEqual(self.pairs(mini, "--table", self.write("mini.csv", sheet)), self.pairs(mini))

    def mutants(self):
        """Each condition deleted and each point flipped: the route, the element, whether it is vital, and the file."""
        for route in re.finditer(r'<route id="(\w+)".*?</route>', self.text, re.DOTALL):
            for condition in re.finditer(r"<condition type='(\w+)'.*?ref='(\w+)'/>", route[0]):
                kind, element = condition[1], condition[2]
                on_path = f"'trackvacancy' ref='{element}'" in route[0]
                changes = [("", on_path or kind == "mutualblocking")] if kind != "signal" else []
                if kind == "point":
                    other = {"plus": "minus", "minus": "plus"}
                    changes.append((re.sub("plus|minus", lambda word: other[word[0]], condition[0]), True))
                for change, vital in changes:
                    yield route[1], element, vital, self.text.replace(route[0], route[0].replace(condition[0], change))

    def test_every_deleted_or_flipped_condition_is_named_with_its_route(self):
        counts = {True: 0, False: 0}
        for route, element, vital, text in self.mutants():
            with self.subTest(route=route, element=element):
                findings = self.tappet_json("check", self.write("mutant.xml", text), status=int(vital))["findings"]
                severity = "error" if vital else "warning"
                messages = [finding["message"] for finding in findings if finding["severity"] == severity]
                self.assertTrue(any(route in message and element in message for message in messages), messages)
                counts[vital] += 1
        # The four warnings are for points beyond an exit, which only protect against a driver passing a signal.
        self.assertEqual(counts, {True: 164, False: 4})


@needs_corpus
class Corpus(ProgramTest):
    def test_every_station_reads_back_the_same_from_yaml_and_from_csv(self):
        stations = sorted(CORPUS.glob("*/*"))
        self.assertTrue(stations)
        for station in stations:
            with self.subTest(station=station.name):
                table = self.tappet_json("table", station)
                self.tappet("import", station, "-o", self.scratch / "copy.yaml")
                self.assertEqual(self.tappet_json("table", self.scratch / "copy.yaml"), table)
                if table["routes"]:
                    sheet = self.write("copy.csv", self.tappet("table", station, "--csv").stdout)
                    self.assertEqual(self.tappet_json("table", station, "--table", sheet)["routes"], table["routes"])
