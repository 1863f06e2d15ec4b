"""The commands of docs/tutorial.md, as typed. Those of Docker are left to the live tests."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from support.program import EXAMPLES, ROOT, TAPPET, ProgramTest


class TutorialTest(ProgramTest):
    def test_each_command_ends_and_prints_as_the_tutorial_says(self):
        shutil.copy(EXAMPLES / "junction.yaml", self.scratch)
        page = (ROOT / "docs" / "tutorial.md").read_text()
        blocks = [block for block in re.findall(r"```sh\n(.*?)```", page, re.DOTALL) if "docker" not in block]
        environment = {**os.environ, "PATH": f"{Path(TAPPET).parent}:{os.environ['PATH']}"}
        printed = ""
        for line in "".join(blocks).splitlines():
            done = subprocess.run(line, shell=True, cwd=self.scratch, env=environment, capture_output=True, text=True)
            self.assertEqual(done.returncode, int(line.endswith("# exits 1")), line + done.stdout + done.stderr)
            printed += done.stdout
        self.assertIn(re.search("^wrong.csv:.*$", page, re.MULTILINE)[0], printed)
        self.assertIn("route A-Bay is never set", printed)
        self.assertTrue((self.scratch / "junction" / "keys" / "panel.token").exists())
