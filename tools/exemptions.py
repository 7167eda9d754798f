"""Checks that the list of exemptions from the rules on docstrings has only shrunk."""

import json
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
LIST = "lint-exemptions.toml"


class Breach(NamedTuple):
    """A file, and a rule that it breaks."""

    file: str
    rule: str


def exempted(text: str) -> set[Breach]:
    """Return the breaches that one version of the list allows."""
    by_file = tomllib.loads(text)["lint"]["extend-per-file-ignores"]
    return {Breach(file, rule) for file, rules in by_file.items() for rule in rules}


def breaches(root: Path) -> set[Breach]:
    """Return every breach in the source, whatever the list or a comment exempts."""
    rules = ["--isolated", "--select=D", "--config=lint.pydocstyle.convention='numpy'"]
    output = ["--ignore-noqa", "--exit-zero", "--output-format=json"]
    command = [sys.executable, "-m", "ruff", "check", *rules, *output, "pyhydro", "tools"]
    messages = json.loads(subprocess.check_output(command, cwd=root))
    return {
        Breach(Path(message["filename"]).relative_to(root).as_posix(), message["code"])
        for message in messages
    }


def committed_lists(root: Path) -> Iterator[set[Breach]]:
    """Yield each version of the list that the checkout's history has."""
    if not (root / ".git").exists():
        print(f"There is no git history, so {LIST} is not compared with its earlier versions.")
        return
    log = ["git", "log", "--format=%H", "--diff-filter=AM", "--", LIST]
    for commit in subprocess.check_output(log, cwd=root, text=True).split():
        show = ["git", "show", f"{commit}:{LIST}"]
        yield exempted(subprocess.check_output(show, cwd=root, text=True))


def faults(root: Path) -> Iterator[str]:
    """Yield a sentence for each exemption that is new or is idle, and for each other breach."""
    listed = exempted((root / LIST).read_text())
    always_listed = listed.intersection(*committed_lists(root))
    present = breaches(root)
    for file, rule in sorted(listed - always_listed):
        yield f"{LIST} may only shrink: take {rule} of {file} off it, and write the docstring"
    for file, rule in sorted(always_listed - present):
        yield f"{file} no longer breaks {rule}: take that off {LIST}"
    for file, rule in sorted(present - listed):
        yield f"{file} breaks {rule}, and is not exempt"


if __name__ == "__main__":
    sys.exit("\n".join(faults(ROOT)) or None)
