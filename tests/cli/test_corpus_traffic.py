"""An hour of automatic traffic on every imported station that has routes and no real defect."""

from cli.test_formats import SAMPLES, SOUND
from support.program import CORPUS, ProgramTest, needs_corpus


class Traffic(ProgramTest):
    def assert_trains_run_safely(self, path, duration):
        with self.subTest(path.name):
            result = self.tappet_json("sim", path, "--for", duration, "--nodes", 1)
            self.assertEqual(result["hazards"], [])
            self.assertGreater(result["trains_completed"], 0)

    def test_trains_run_on_each_sample(self):
        for path in SAMPLES:
            self.assert_trains_run_safely(path, "20m")

    @needs_corpus
    def test_trains_run_for_an_hour_on_each_sound_station(self):
        for name in SOUND:
            self.assert_trains_run_safely(CORPUS / name, "1h")

    @needs_corpus
    def test_trains_run_from_buffer_stops_once_the_wrong_switch_of_osrd_is_corrected(self):
        before, route, after = (CORPUS / "railml3/osrd-tiny.xml").read_text().partition('id="rt.C6-buffer_stop_b"')
        corrected = before + route + after.replace('inPosition="right"', 'inPosition="left"', 1)
        self.assert_trains_run_safely(self.write("osrd.xml", corrected), "1h")
