"""`tappet deploy`: what it writes, and what it refuses. tests/live/test_deployed.py runs the result."""

import json
import os
import re
import stat
import subprocess
import unittest

from support.program import EXAMPLES, ProgramTest

LOOP = EXAMPLES / "passing-loop.yaml"


class DeployTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.out = self.scratch / "out"

    def files(self):
        return {path: path.read_bytes() for path in self.out.rglob("*") if path.is_file()}

    def test_keys_are_private_new_and_nowhere_else(self):
        said = self.tappet("deploy", LOOP, "--out", self.out)
        self.tappet("deploy", LOOP, "--out", self.scratch / "other")
        files = self.files()
        keys = list((self.out / "keys").iterdir())
        self.assertEqual(len(keys), 4)
        for key in keys:
            secret = files[key].split()[-1]
            self.assertEqual(stat.S_IMODE(key.stat().st_mode), 0o600)
            self.assertNotEqual(key.stat().st_uid, 0)
            self.assertEqual([path for path, content in files.items() if secret in content], [key])
            self.assertNotIn(secret.decode(), said.stdout + said.stderr)
            self.assertNotIn(secret, (self.scratch / "other" / "keys" / key.name).read_bytes())

    def test_a_coupler_gets_only_the_admission_key(self):
        self.tappet("deploy", LOOP, "--out", self.out)
        for file in "compose.yaml", "stack.yaml":
            coupler = re.search(r'(?s)"coupler-a":.*"yard":', (self.out / file).read_text())[0]
            self.assertEqual(set(re.findall(r"\w+\.(?:key|token)", coupler)), {"admission.key"})

    def test_the_image_holds_a_program_that_runs(self):
        self.tappet("deploy", LOOP, "--out", self.out)
        self.assertIn("Runs one controller", subprocess.check_output([self.out / "start", "p1", "--help"], text=True))

    @unittest.skipIf("-fsanitize" in os.environ.get("TAPPET_FLAGS", ""), "an instrumented program is far larger")
    def test_the_image_is_under_20_mb(self):
        self.tappet("deploy", LOOP, "--out", self.out)
        self.assertLess(sum(len(content) for path, content in self.files().items() if "image" in path.parts), 20e6)

    def test_awkward_ids_become_distinct_plain_names(self):
        ids = {"S1": "$(touch x) `y`", "S2": "yard", "S3": "../a", "S4": "A", "S5": "æøå", "S6": '"; ${HOME}'}
        text = re.sub(r"\bS[1-6]\b", lambda found: json.dumps(ids[found[0]], ensure_ascii=False),
                      re.sub("#.*", "", LOOP.read_text()))
        services = self.tappet_json("deploy", self.write("odd.yaml", text), "--out", self.out)["services"]
        self.assertEqual([services[name] for name in ("touch-x-y", "yard-2", "a", "a-2", "node", "home")],
                         [[each] for each in ids.values()])
        self.assertEqual(subprocess.check_output([self.out / "start"], text=True).split(), list(services))
        for file in "compose.yaml", "stack.yaml", "start":
            self.assertNotRegex((self.out / file).read_text(), r"touch x|HOME|\.\./")

    def test_an_earlier_deployment_is_never_replaced(self):
        self.out.mkdir()
        self.tappet("deploy", LOOP, "--out", f"{self.out}/", "--nodes", 3)
        before = self.files()
        self.assertIn("never replaces", self.tappet("deploy", LOOP, "--out", self.out, status=2).stderr)
        self.assertEqual(self.files(), before)

    def test_a_refusal_leaves_nothing(self):
        for flag, value in ("--subnet", "10.0.1.0/20"), ("--name", "My Station"), ("--speed", 100):
            self.assertIn(flag[2:], self.tappet("deploy", LOOP, "--out", self.out, flag, value, status=2).stderr)
        self.assertEqual(os.listdir(self.scratch), [])

    def test_a_node_refuses_a_damaged_slice_and_an_exposed_key(self):
        def refusal(service):
            done = subprocess.run([self.out / "start", service], capture_output=True, text=True, timeout=60)
            self.assertEqual(done.returncode, 2)
            return done.stderr

        self.tappet("deploy", LOOP, "--out", self.out)
        (self.out / "keys" / "frame.key").chmod(0o644)
        damaged = self.out / "slices" / "p1.slice"
        damaged.write_bytes(damaged.read_bytes()[:-8])
        self.assertIn("p1.slice: this slice cannot be run: its checksum is wrong", refusal("p1"))
        self.assertIn("chmod 600", refusal("p2"))
