"""What differs on Windows or on a bare system, imitated here."""

import subprocess
import sys
from pathlib import Path

import pytest

import pyhydro as ph
from pyhydro.base.wording import command_line
from pyhydro.report import files


def python(code):
    return subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, text=True)


def test_a_missing_runtime_says_what_to_install():
    done = python(
        "import sys\n"
        "class Broken:\n"
        "    def find_spec(self, name, *_):\n"
        "        if name == 'pyhydro._core':\n"
        "            raise ImportError('libgfortran.so.5: cannot open shared object file')\n"
        "sys.meta_path.insert(0, Broken())\n"
        "import pyhydro"
    )
    assert "apt install libgfortran5" in done.stderr.splitlines()[-1]


@pytest.mark.slow
def test_help_imports_nothing_heavy():
    done = python(
        "import sys, pyhydro.cli; print({'scipy', 'pandas', 'matplotlib'} & {*sys.modules})"
    )
    assert done.stdout == "set()\n"


def test_a_file_that_is_open_elsewhere_is_kept(monkeypatch, write):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    target = write("old", "levels.csv")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(ph.DataError, match="close it there"):
        files.write_text(target, "new", [])
    assert [path.read_text() for path in target.parent.iterdir()] == ["old"]


def test_a_command_is_quoted_for_windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    line = command_line(["fit", "C:\\my data\\a.csv", "--prior", "shape=normal(0,1)"])
    assert line == 'pyhydro fit "C:\\my data\\a.csv" --prior "shape=normal(0,1)"'
