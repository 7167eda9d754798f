"""Runs a released command, or follows a bookmark of the page, on the files of data/."""

import contextlib
import io
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path
from unittest import mock
from urllib.parse import parse_qs, urlsplit

from pyhydro.cli import main
from pyhydro.web.app import create_app

DATA = Path(__file__).parent / "data"


def output_of(*words):
    """Return what a command prints, which must succeed."""
    out = io.StringIO()
    messages = io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["pyhydro", *words]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(messages),
    ):
        try:
            main()
        except SystemExit as stop:
            exit_code = stop.code
    assert not exit_code, messages.getvalue()
    return out.getvalue()


def _number_or_word(word):
    try:
        return float(word)
    except ValueError:
        return word


def file_lines(text):
    """Return the words and numbers of each line of a file for another program, but no comment."""
    lines = (line for line in text.splitlines() if not line.lstrip().startswith((";", "'")))
    return [[_number_or_word(word) for word in re.findall(r"[^\s,]+", line)] for line in lines]


def _in_a_copy_of_the_data(line, form):
    """Return what the command prints, and the files that it writes."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(DATA, folder, dirs_exist_ok=True)
        printed = output_of(*line.split(), "--format", form)
        return printed, {path.name: file_lines(path.read_text()) for path in Path().glob("out*")}


def run_command(line):
    """Return a command's JSON, the columns of its CSV, and the files that it writes."""
    data, files = _in_a_copy_of_the_data(line, "json")
    table, _ = _in_a_copy_of_the_data(line, "csv")
    answer = {"json": json.loads(data), "columns": table.splitlines()[0].split(",")}
    return answer | {"files": dict(sorted(files.items()))} if files else answer


def upload(client, names):
    """Return the key under which the page keeps these files."""
    files = [(io.BytesIO((DATA / name).read_bytes()), name) for name in names]
    address = client.post("/open", data={"upload": files}).location
    return parse_qs(urlsplit(address).query)["files"][0]


def follow_bookmark(address):
    """Return the JSON that the page gives at an address, after the files that it names first."""
    names, _, query = address.partition("?")
    client = create_app().test_client()
    download = client.get(f"/download.json?files={upload(client, names.split('+'))}&{query}")
    assert download.status_code == 200, re.findall(r'class="problem".*', download.text)
    return {"json": download.json}
