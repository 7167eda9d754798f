import os
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from support import daily, expecting

pytest.register_assert_rewrite("contract.rows")

os.environ["MPLBACKEND"] = "Agg"
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Fail a test that raises a doubt which its `doubts` mark does not name."""
    if item.path.parent.name == "benchmarks":
        return (yield)
    with expecting(*(code for mark in item.iter_markers("doubts") for code in mark.args)):
        return (yield)


@pytest.fixture
def write(tmp_path):
    def to_file(content, name="gauge.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return to_file


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs a command in this process, and gives its exit code, output and messages."""
    from pyhydro.cli import main

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["pyhydro", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return (stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def run(cli):
    """Run a command that must end with this exit code, and return its `out` and `err`."""

    def command(*arguments, code=0):
        exit_code, out, err = cli(*arguments)
        assert exit_code == code, err
        return SimpleNamespace(out=out, err=err)

    return command


@pytest.fixture
def hydrograph(write):
    return write(daily("1990-06-01", "2011-12-31").rename("flow (m3/s)").to_csv(index_label="date"))
