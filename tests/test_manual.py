"""The manual and the docstrings: their code runs, their links hold, and they are complete."""

import dataclasses
import doctest
import importlib
import inspect
import re
import shlex
import shutil

import pytest

import pyhydro as ph
from pyhydro.base.native import STATUS

from sources import MODULES
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

# The reference explains these arguments once.
RECURRING = {
    "self",
    "args",
    "options",
    "return_periods",
    "aep",
    "confidence_level",
    "rng",
    "n_sim",
    "ax",
}


def page_name(path):
    return str(path.relative_to(ROOT))


def _words_of(*items):
    return set(re.findall(r"\w+", " ".join(inspect.getdoc(item) or "" for item in items)))


def _undescribed(item, *beside):
    """What the docstrings of a function or class leave out. One may refer to another function's."""
    described = _words_of(item, *beside, *getattr(item, "__mro__", ())[:-1])
    if not _words_of(item):
        yield "its docstring"
    if inspect.isroutine(item):
        if not re.search(
            r"(arguments|options) are (those of )?`|^As `", inspect.getdoc(item) or "", re.M
        ):
            yield from inspect.signature(item).parameters.keys() - described - RECURRING
    elif inspect.isclass(item) and not issubclass(item, BaseException | tuple | int | str):
        fields = (
            {f.name for f in dataclasses.fields(item)} if dataclasses.is_dataclass(item) else set()
        )
        yield from (name for name in fields - described if not name.startswith("_"))
        for name in set(dir(item)) - fields - described:
            if not name.startswith("_"):
                member = getattr(item, name)
                member = getattr(member, "func", member)
                yield from (f"{name}: {what}" for what in _undescribed(member, item))


def test_every_public_name_is_described_and_in_the_reference():
    pages = " ".join(path.read_text() for path in (ROOT / "docs/reference").glob("*.md"))
    listed = set(re.findall(r"auto(?:function|class|exception|module):: ([\w.]+)", pages))
    public = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (ph, ph.legacy, ph.priors)
        for name in module.__all__
        if name != "__version__"
    }
    assert [name for name in public if not {name, name.rpartition(".")[0]} & listed] == []
    lacking = {name: sorted(_undescribed(item)) for name, item in public.items()}
    assert {name: what for name, what in lacking.items() if what} == {}


@pytest.mark.doubts("differs_from_today")
@pytest.mark.slow
def test_docstring_examples():
    results = [doctest.testmod(importlib.import_module(name)) for name in MODULES]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 15


@pytest.mark.doubts("beyond_record", "break", "differs_from_today", "trend", "two_seasons")
@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if re.search("```(python|sh)", p.read_text()) and p.parent.name != "guide"],
    ids=page_name,
)
def test_code_in_the_docs_runs(page, cli, tmp_path, monkeypatch):
    """Python blocks share one namespace; of shell blocks, the lines that call pyhydro run.
    The guide runs when the manual is built."""
    from matplotlib import pyplot

    shutil.copytree(ROOT / "pyhydro/records/examples", tmp_path / "pyhydro/records/examples")
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, code in re.findall(r"```(python|sh)\n(.*?)```", page.read_text(), re.DOTALL):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
            pyplot.close("all")
        for line in re.findall(
            r"^(?:\.venv/bin/)?pyhydro (.*)", code * (language == "sh"), re.MULTILINE
        ):
            exit_code, _, messages = cli(*shlex.split(line, comments=True))
            assert exit_code == 0, messages


@pytest.mark.slow
@pytest.mark.doubts("differs_from_today")
def test_the_readme_has_a_command_that_runs_for_each_paper(run, monkeypatch):
    monkeypatch.chdir(ROOT)
    commands = re.findall(r"\| `pyhydro (.*?)` \|", (ROOT / "README.md").read_text())
    assert len(commands) == 5
    assert all(run(*shlex.split(command)).out for command in commands)


def test_the_fortran_page_has_every_routine_and_status_of_the_library():
    page = (ROOT / "docs/reproducing/fortran.md").read_text()
    interface = (ROOT / "fortran/legacy/pyhydro_legacy.f90").read_text().replace("&\n", "")
    lists = re.findall(r"only:(.*)", interface)
    names = {entry.split()[0] for each in lists for entry in each.split(",")}
    assert names - set(re.findall(r"\w+", page)) == set()
    listed = re.findall(r"\| (−?\d+) \| `status_(\w+)`", page)
    assert len(listed) == sum(name.startswith("status_") for name in names)
    assert all(int(value.replace("−", "-")) == getattr(STATUS, name) for value, name in listed)


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
