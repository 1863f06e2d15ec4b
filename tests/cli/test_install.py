"""`cmake --install`: what a user finds outside the checkout."""

import gzip
import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from support.program import TAPPET, ProgramTest

BUILD = Path(TAPPET).parent
COMPLETE = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _tappet; echo "${COMPREPLY[*]}"'


class InstallTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.prefix = self.scratch / "a prefix"
        self.share = self.prefix / "share"
        self.output_of("cmake", "--install", BUILD, "--prefix", self.prefix)

    def output_of(self, *command):
        done = subprocess.run(command, capture_output=True, text=True, cwd=self.scratch, timeout=600)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def test_the_program_runs_a_bundled_example(self):
        program = self.prefix / "bin" / "tappet"
        self.assertRegex(self.output_of(program, "--version"), r"^tappet \d+\.\d+\.\d+\n$")
        said = self.output_of(program, "sim", self.share / "tappet/examples/passing-loop.yaml", "--logic-only")
        self.assertRegex(said, r" [1-9]\d* trains completed, 0 hazards")

    def test_the_man_page_has_every_command_and_flag_of_the_help(self):
        page = gzip.decompress((self.share / "man/man1/tappet.1.gz").read_bytes()).decode().replace("\\-", "-")
        sections = {part.split()[0]: part for part in page.split(".SS tappet ")[1:]}
        listed = re.findall(r"^  (\w+) ", self.tappet("--help").stdout.partition("Commands:")[2], re.MULTILINE)
        self.assertIn("campaign", listed)
        self.assertEqual(list(sections), listed)
        for command in listed:
            for flag in re.findall(r"^  (?:-\w,)?(--[\w-]+)", self.tappet(command, "--help").stdout, re.MULTILINE):
                self.assertTrue(flag == "--help" or f"{flag}\\fR" in sections[command], f"{command} {flag}")

    def test_bash_completes_commands_flags_and_models_and_leaves_files_to_itself(self):
        script = self.share / "bash-completion/completions/tappet"
        offers = {"cam": "campaign", "sim x.yaml --logi": "--logic-only", "check --logi": "", "sim x": "",
                  "sim --model fun": "functional", "campaign --faults w": "wrong-side"}
        for typed, offered in offers.items():
            self.assertEqual(self.output_of("bash", "-c", COMPLETE, script, "tappet", *typed.split()).strip(), offered)
        self.assertIn("choose bash or zsh", self.tappet("completion", "csh", status=2).stderr)

    @unittest.skipUnless(shutil.which("zsh"), "zsh is not installed")
    def test_zsh_takes_its_script_from_a_folder_of_functions_or_sourced(self):
        script = self.share / "zsh/vendor-completions/_tappet"
        typed = "compadd() { print -- $* }; words=(tappet sim --model f); CURRENT=4; PREFIX=f; "
        for loading in ('fpath=("$0:h"); autoload _tappet', 'compdef() { $1 }; source "$0"; exit'):
            self.assertIn(" functional ", self.output_of("zsh", "-fc", f"{typed}{loading}; _tappet", script))

    def test_a_chart_of_ones_own_builds_against_the_package_and_runs_on_the_bus(self):
        self.output_of("cmake", "-S", self.share / "tappet/examples/own-chart", "-B", "own", "-G", "Ninja",
                       f"-DCMAKE_PREFIX_PATH={self.prefix}", f"-DCMAKE_CXX_FLAGS={os.environ.get('TAPPET_FLAGS', '')}")
        self.output_of("cmake", "--build", "own")
        self.assertRegex(self.output_of("own/ground_frame"), "(?s)the frame is free.*silent, and the frame is locked")

    def test_the_installed_headers_need_no_others(self):
        root = self.prefix / "include" / "tappet"
        included = {name for file in root.rglob("*.hpp") for name in re.findall('#include "(.*)"', file.read_text())}
        self.assertIn("bus/process.hpp", included)
        self.assertEqual([name for name in included if not (root / name).exists()], [])
