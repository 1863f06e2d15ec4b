"""The built program, the examples and the third-party stations, for tests that act as a user."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TAPPET = os.environ.get("TAPPET", str(ROOT / "build" / "tappet"))
EXAMPLES = ROOT / "examples"
CORPUS = ROOT / os.environ["TAPPET_CORPUS"] if os.environ.get("TAPPET_CORPUS") else None

needs_corpus = unittest.skipUnless(CORPUS, "TAPPET_CORPUS is not set")


class ProgramTest(unittest.TestCase):
    def setUp(self):
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="tappet-test-")))

    def tappet(self, *arguments, status=0):
        """Runs the program, and fails the test unless it exits with `status`."""
        done = subprocess.run([TAPPET, *map(str, arguments)], capture_output=True, text=True, timeout=800)
        self.assertEqual(done.returncode, status, done.stdout[-4000:] + done.stderr[-4000:])
        return done

    def tappet_json(self, *arguments, status=0):
        return json.loads(self.tappet(*arguments, "--json", status=status).stdout)

    def write(self, name, text):
        path = self.scratch / name
        path.write_text(text, encoding="utf-8")
        return path
