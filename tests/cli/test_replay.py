"""Recordings, `replay`, and the HTTP API as far as a recording shows it."""

import json
import re
import socket

from support.program import CORPUS, EXAMPLES, ProgramTest, needs_corpus
from support.served import Served

LOOP = EXAMPLES / "passing-loop.yaml"


class Recorded(ProgramTest):
    def record(self, *more, station=LOOP, length="1m", status=0):
        path = self.scratch / "run.tappet"
        self.tappet("sim", station, "--for", length, "--record", path, *more, status=status)
        return path


class Replay(Recorded):
    def test_recording_changes_nothing_in_a_run(self):
        plain = self.tappet_json("sim", LOOP, "--for", "3m")
        self.assertEqual(self.tappet_json("sim", LOOP, "--for", "3m", "--record", self.scratch / "run"), plain)

    def test_a_recording_tells_its_story_without_the_station_file(self):
        station = self.write("gone.yaml", LOOP.read_text())
        recording = self.record("--fault", "kill:P1@50s", station=station)
        station.unlink()
        story = self.tappet("replay", recording).stdout
        for words in ("traffic orders: set route", "train 1 entered", "FAULT: kill P1", "P1 is silent", "0 findings"):
            self.assertIn(words, story)

    def test_a_finding_in_a_recording_is_a_finding_of_its_replay(self):
        recording = self.record("--supervise", "--fault", "stuck-proceed:S5@2s", length="5s", status=1)
        findings = self.tappet_json("replay", recording, status=1)["findings"]
        self.assertTrue(any("stops are forced" in each and "signal S5" in each for each in findings), findings)

    def test_a_scenario_is_played_on_the_station_that_it_names(self):
        steps = "steps: [{set: S1-S3}, {expect: {S1: %s}, within: 5s}]\n"
        self.write("loop.yaml", LOOP.read_text())
        unmet = self.write("unmet.yaml", "tappet_scenario: 1\nstation: loop.yaml\n" + steps % "clear")
        self.assertIn("failed: ", self.tappet("replay", unmet, status=1).stdout)
        nameless = self.write("nameless.yaml", "tappet_scenario: 1\n" + steps % "caution")
        self.assertIn("--station", self.tappet("replay", nameless, status=2).stderr)
        self.assertIn("route S1-S3 shows proceed", self.tappet("replay", nameless, "--station", LOOP).stdout)

    def test_both_exports_show_the_same_change_at_the_same_time(self):
        self.tappet("replay", self.record(), "--jsonl", self.scratch / "a.jsonl", "--vcd", self.scratch / "a.vcd")
        head, *rounds = map(json.loads, (self.scratch / "a.jsonl").read_text().splitlines())
        self.assertEqual((head["tappet_rounds"], head["station"]), (1, "Passing loop"))
        time, section = next((line["time"], name) for line in rounds
                             for name, state in line.get("devices", {}).items() if state == "occupied")

        dump = (self.scratch / "a.vcd").read_text()
        code = re.search(rf"module {section} .*?wire 1 (\w+) track_circuit_occupied ", dump, re.S)[1]
        stamps = re.findall(r"^#(\d+)$", dump[:dump.index(f"\n1{code}\n")], re.M)
        self.assertEqual(int(stamps[-1]), round(time * 1e6))
        self.assertEqual(stamps, sorted(set(stamps), key=int))

    def test_a_cut_recording_is_played_as_far_as_it_goes(self):
        recording = self.record()
        whole = self.tappet_json("replay", recording)["recorded_rounds"]
        recording.write_bytes(recording.read_bytes()[:-3])
        done = self.tappet("replay", recording, "--json")
        self.assertEqual(json.loads(done.stdout)["recorded_rounds"], whole - 1)
        self.assertIn("cut short", done.stderr)

    def test_no_file_of_the_users_is_written_over(self):
        notes = self.write("notes.txt", "mine")
        self.assertIn("not a recording", self.tappet("sim", LOOP, "--record", notes, status=2).stderr)
        self.assertEqual(notes.read_text(), "mine")
        first = self.record().read_bytes()
        recording = self.record(length="1s")
        self.assertEqual((self.scratch / "run.tappet.1").read_bytes(), first)
        self.assertIn("would write over", self.tappet("replay", recording, "--vcd", recording, status=2).stderr)

    def test_a_full_disk_is_told_of_and_the_run_goes_on(self):
        done = self.tappet("sim", LOOP, "--for", "5m", "--record", "/dev/full", "--json", status=2)
        self.assertIn("No space left", done.stderr)
        self.assertGreater(json.loads(done.stdout)["trains_completed"], 0)

    @needs_corpus
    def test_a_recording_holds_an_imported_station(self):
        for name in ("railml2/eidsvoll.railml", "railml3/railaid-advanced.railml", "robustrails/mini.xml",
                     "ts2/liverpool-st.json"):
            with self.subTest(name):
                recording = self.record("--logic-only", station=CORPUS / name, length="30s")
                self.assertIn("shows proceed", self.tappet("replay", recording).stdout)


class Api(Recorded):
    def setUp(self):
        super().setUp()
        self.served = self.enterContext(Served("replay", self.record("--fault", "kill:P1@50s")))

    def status(self, path="/api/state", method="GET", body=None, **headers):
        return self.served.request(method, path, body, **headers)[0]

    def raw(self, request):
        with socket.create_connection(("127.0.0.1", self.served.port), timeout=30) as client:
            client.sendall(request)
            return client.recv(12)

    def test_any_round_can_be_read(self):
        self.assertEqual(self.served.get("/api/state")["silent"], ["P1"])
        self.assertEqual(self.served.get("/api/state?at=500")["silent"], [])
        self.assertEqual([node["name"] for node in self.served.get("/api/bus")["nodes"] if not node["member"]], ["P1"])
        route = next(each for each in self.served.get("/api/objects/S1")["machines"] if each["name"] == "route S1-S5")
        self.assertIn("P1 is silent", next(each for each in route["inputs"] if each["name"] == "feasible")["reasons"])
        self.assertIn("idle", self.served.get("/api/charts/route")["states"])
        metrics = self.served.request("GET", "/metrics")[1]
        self.assertIn('\ntappet_node_member{node="P1"} 0\n', metrics)
        for line in metrics.splitlines():
            self.assertRegex(line, r'^(# (HELP|TYPE) \w+ .+|\w+(\{(\w+="[^"]*",?)+\})? -?[\d.e+-]+)$')

    def test_what_does_not_exist_or_parse_is_refused(self):
        for path, status in (("/api/state?at=999999", 404), ("/api/state?at=x", 400), ("/api/objects/Q", 404),
                             ("/api/objects/%zz", 400), ("/api/charts/q", 404), ("/../main.js", 404)):
            self.assertEqual(self.status(path), status, path)
        self.assertEqual(self.raw(b"nonsense\r\n\r\n"), b"HTTP/1.1 400")
        self.assertEqual(self.status(Padding="x" * 9000), 431)
        self.assertEqual(self.status("/api/commands", "POST", "x" * 9000), 413)
        self.assertEqual(self.status("/api/commands", "POST", "x" * 300_000), 413)

    def test_host_and_origin_are_checked(self):
        port = self.served.port
        self.assertEqual(self.status(Host=f"localhost:{port}", Origin=f"http://localhost:{port}"), 200)
        for host in ("other.example", "127.0.0.1.other.example", f"localhost:{port}@other.example", ""):
            self.assertEqual(self.status(Host=host), 403, host)
        for origin in ("http://other.example", "null", f"http://127.0.0.1:{port + 1}"):
            self.assertEqual(self.status(Origin=origin), 403, origin)

    def test_idle_connections_keep_nobody_out(self):
        for _ in range(100):
            self.enterContext(socket.create_connection(("127.0.0.1", self.served.port))).sendall(b"GET / HT")
        self.assertEqual(self.status(), 200)

    def test_requests_are_bounded_in_rate(self):
        request = b"GET /none HTTP/1.1\r\nHost: localhost\r\n\r\n"
        with socket.create_connection(("127.0.0.1", self.served.port), timeout=30) as client:
            answers = b""
            for batch in range(1, 51):
                client.sendall(request * 100)
                while answers.count(b"HTTP/1.1 4") < 100 * batch:
                    answers += client.recv(1 << 20)
                if b"HTTP/1.1 429" in answers:
                    return
        self.fail("5,000 requests were all served")

    def test_a_taken_port_is_named(self):
        done = self.tappet("replay", self.scratch / "run.tappet", "--panel", self.served.port, status=2)
        self.assertIn(f"port {self.served.port}", done.stderr)
        self.assertEqual(self.served.stop(), 0)
