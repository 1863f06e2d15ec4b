"""Runs clang-tidy on the translation units that hold the C++ files named, as the build has grouped them."""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# GCC's flags mean slightly different things to Clang.
CLANG_FLAGS = ["-Wno-unknown-warning-option", "-Wno-sign-conversion", "-Wno-deprecated-declarations", "-Wno-shadow",
               "-fno-caret-diagnostics", f"-I{ROOT}"]


def flags_by_unit() -> dict[Path, list[str]]:
    flags = {}
    for entry in json.loads((ROOT / "build" / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = words[1:words.index("-o")]
    return flags


def files_of(unit: Path) -> set[Path]:
    return {unit} | {Path(name).resolve() for name in re.findall(r'#include "(.*\.cpp)"', unit.read_text())}


def tidy(unit: Path, flags: list[str]) -> str:
    """The findings; empty if there are none."""
    done = subprocess.run(["clang-tidy-19", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", unit, "--", *flags,
                           *CLANG_FLAGS], cwd=ROOT / "build", capture_output=True, text=True, check=False)
    return (done.stdout or done.stderr or f"clang-tidy failed on {unit}\n") if done.returncode != 0 else ""


def main() -> int:
    named = {Path(name).resolve() for name in sys.argv[1:]}
    known = flags_by_unit()
    files = {unit: files_of(unit) for unit in known}
    units = {unit: flags for unit, flags in known.items() if files[unit] & named}
    # Such as the fuzz targets, which are in no ordinary build.
    units |= {file: known[ROOT / "cli" / "main.cpp"] for file in named.difference(*files.values())}

    largest_first = sorted(units, key=lambda unit: -len(files.get(unit, ())))
    failed = False
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for findings in pool.map(lambda unit: tidy(unit, units[unit]), largest_first):
            print(findings, end="", flush=True)
            failed = failed or bool(findings)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
