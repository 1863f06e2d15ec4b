"""tappet generate"""

from support.program import ProgramTest


class GenerateTest(ProgramTest):
    def test_a_generated_station_passes_check_and_has_about_the_size_asked_for(self):
        path = self.scratch / "station.yaml"
        self.tappet("generate", "--objects", 500, "--seed", 3, "-o", path)
        report = self.tappet_json("check", path)
        self.assertAlmostEqual(report["points"] + report["signals"] + report["sections"], 550, delta=75)

    def test_the_seed_alone_decides_the_layout(self):
        first, again, other = (self.tappet("generate", "--seed", seed).stdout for seed in (1, 1, 2))
        self.assertEqual(first, again)
        self.assertNotEqual(first.splitlines()[5:], other.splitlines()[5:])

    def test_a_line_of_passing_loops_has_two_points_for_each(self):
        path = self.write("line.yaml", self.tappet("generate", "--loops", 3).stdout)
        self.assertEqual(self.tappet_json("check", path)["points"], 6)

    def test_sizes_out_of_range_and_mixed_options_are_refused(self):
        for arguments in (["--loops", 0], ["--objects", 10**9], ["--loops", 2, "--seed", 1]):
            self.assertIn(arguments[0], self.tappet("generate", *arguments, status=2).stderr)
