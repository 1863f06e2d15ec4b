"""Runs clang-tidy on the C++ files named, several to a translation unit.

Most of clang-tidy's time goes on the standard headers, so reading them once for a batch makes it about four times
faster. Files whose private names would collide go into different batches, and a batch that fails to compile is halved.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LARGEST_BATCH = 14
# GCC's flags mean slightly different things to Clang.
CLANG_FLAGS = ["-Wno-unknown-warning-option", "-Wno-sign-conversion", "-Wno-deprecated-declarations", "-Wno-shadow",
               "-fno-caret-diagnostics", f"-I{ROOT}"]
DECLARATION = re.compile(r"^(?:(?:struct|class|enum class|using|namespace) (\w+)\b(?!::| \w)"
                         r"|[\w\[][^(={;\n]*?[ &*](\w+) ?[(={])", re.MULTILINE)


@dataclass
class Batch:
    flags: list[str]
    files: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)


def flags_by_file() -> dict[Path, list[str]]:
    flags = {}
    for entry in json.loads((ROOT / "build" / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = words[1:words.index("-o")]
    return flags


def private_names(file: Path) -> set[str]:
    """What the file declares in unnamed namespaces, but for an alias that is the same everywhere."""
    text = file.read_text()
    private = "".join(re.findall(r"^namespace \{$(.*?)^\}  // namespace$", text, re.MULTILINE | re.DOTALL))
    return {kind or other for kind, other in DECLARATION.findall(private)} - {"Json", "namespace"}


def plan(files: list[Path]) -> list[Batch]:
    known = flags_by_file()
    # The fuzz targets are in no ordinary build, and each defines the same function.
    batches = [Batch(known[ROOT / "cli" / "command.cpp"], [file]) for file in files if file not in known]
    shared: list[Batch] = []
    for file in (file for file in files if file in known):
        names = private_names(file)
        fits = (each for each in shared
                if each.flags == known[file] and len(each.files) < LARGEST_BATCH and not each.names & names)
        batch = next(fits, None)
        if batch is None:
            batch = Batch(known[file])
            shared.append(batch)
        batch.files.append(file)
        batch.names |= names
    return sorted(batches + shared, key=lambda batch: -len(batch.files))


def tidy(flags: list[str], files: list[Path]) -> str:
    """The findings; empty if there are none."""
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        unit.writelines(f'#include "{file}"  // NOLINT(bugprone-suspicious-include)\n' for file in files)
        unit.flush()
        done = subprocess.run(["clang-tidy-19", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", unit.name, "--",
                               *flags, *CLANG_FLAGS], cwd=ROOT / "build", capture_output=True, text=True, check=False)
    if len(files) > 1 and "[clang-diagnostic-" in done.stdout:
        print(f"tidy: halving the batch of {files[0].name}: {done.stdout.splitlines()[0]}", file=sys.stderr)
        return tidy(flags, files[:len(files) // 2]) + tidy(flags, files[len(files) // 2:])
    return (done.stdout or done.stderr or f"clang-tidy failed on {files[0]}\n") if done.returncode != 0 else ""


def main() -> int:
    batches = plan([Path(name).resolve() for name in sys.argv[1:]])
    failed = False
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for findings in pool.map(lambda batch: tidy(batch.flags, batch.files), batches):
            print(findings, end="", flush=True)
            failed = failed or bool(findings)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
