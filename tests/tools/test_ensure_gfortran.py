"""The script that installs gfortran, on a machine of stand-in programs that install nothing."""

import os
import shutil
import subprocess

import pytest

from support import ROOT

pty = pytest.importorskip("pty")
APT = ["apt-get update", "apt-get install -y gfortran"]


@pytest.fixture
def install(tmp_path):
    """Return a function that runs the script, and gives its exit code, messages and calls."""
    log = tmp_path / "calls"
    log.touch()
    for name in ("sh", "dirname"):
        (tmp_path / name).symlink_to(shutil.which(name))

    def run(typed, user=1000, manager="apt-get"):
        programs = {"id": f"echo {user}", "sudo": f'echo sudo >>"{log}"; "$@"'}
        programs[manager] = f'echo {manager} "$@" >>"{log}"'
        for name, script in programs.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / name).chmod(0o755)
        keyboard, terminal = pty.openpty()
        os.write(keyboard, (typed or "").encode())
        done = subprocess.run(
            [tmp_path / "sh", ROOT / "tools/ensure-gfortran.sh"],
            stdin=subprocess.DEVNULL if typed is None else terminal,
            env={"PATH": str(tmp_path)},
            capture_output=True,
            text=True,
            timeout=30,
        )
        os.close(keyboard)
        os.close(terminal)
        return done.returncode, done.stdout + done.stderr, log.read_text().splitlines()

    return run


@pytest.mark.parametrize("typed", ["n\n", "\n", "\x04"])
def test_without_a_yes_at_a_terminal_nothing_is_run(install, typed):
    code, said, calls = install(typed)
    assert (code, calls) == (1, [])
    assert "apt-get install -y gfortran\nRun that with sudo?" in said
    assert "gfortran was not installed" in said


def test_a_yes_runs_sudo(install):
    code, _, calls = install("y\n")
    assert (code, calls) == (0, ["sudo", *APT])


@pytest.mark.parametrize(
    ("situation", "expected"),
    [
        ({"typed": None}, ["sudo", *APT]),
        ({"typed": "", "user": 0}, APT),
        ({"typed": "", "manager": "brew"}, ["brew install gcc"]),
    ],
)
def test_nothing_is_asked_without_a_terminal_or_without_sudo(install, situation, expected):
    code, said, calls = install(**situation)
    assert (code, calls) == (0, expected)
    assert "sudo?" not in said
