"""What may import what, and what a short command may load."""

import ast
import graphlib
import importlib
import inspect
import subprocess
import sys
from collections import defaultdict
from functools import cache
from typing import NamedTuple

import pytest

import pyhydro as ph
from pyhydro.framework.registry import analyses

from sources import MODULES, nodes

#: A layer may import those before it. The package's own front follows the analyses.
LAYERS = [
    "base",
    "records",
    "reading",
    "distributions",
    "priors",
    "legacy",
    "inference",
    "checks",
    "report",
    "framework",
    "analyses",
    "__init__",
    "web",
    "cli",
    "__main__",
]
#: By module of a face, the folders that serve its commands which are no analyses: `batch`, `check`,
#: `homogk`, `legacy`, `itco`, `reproduce` and `crosscheck`. The page has none.
OTHER_COMMANDS = {
    "pyhydro.cli.batch": {"batch"},
    "pyhydro.cli.checks": {"check", "homogk"},
    "pyhydro.cli.historical": {"bulletin17c", "routines", "verify"},
    "pyhydro.cli.routines": {"routines"},
}
#: All that a report may call of the layers that estimate, test and review. None of them does so.
WORDS_AND_LAYOUT = {
    "columns_of",
    "member_of",
    "gathered_notes",
    "in_words",
    "method_in_words",
    "label_of",
    "pivot_of",
}


class Import(NamedTuple):
    importer: str
    module: str
    #: What is taken from the module, or None for the module itself.
    name: str | None


@cache
def imports():
    """Return every import of one of the package's modules by another, even inside a function."""
    every = []
    for importer, node in nodes(ast.Import | ast.ImportFrom):
        assert not getattr(node, "level", 0), f"{importer} has a relative import"
        parent = getattr(node, "module", "")
        for alias in node.names:
            if (whole := f"{parent}.{alias.name}".strip(".")) in MODULES:
                every.append(Import(importer, whole, None))
            elif parent in MODULES and parent != importer:
                every.append(Import(importer, parent, alias.name))
    return every


def layer_of(module):
    return [*module.split("."), "__init__"][1]


def test_imports_go_one_way():
    def place(module):
        return LAYERS.index(layer_of(module))

    assert [each for each in imports() if place(each.module) > place(each.importer)] == []


def analysis_of(module):
    """Return the name of the analysis whose folder holds a module, or None."""
    return [*module.split("."), None][2] if layer_of(module) == "analyses" else None


def test_an_analysis_takes_only_a_public_function_from_another():
    """Any analysis may import from `fit`, and `verify` may import from any."""

    def is_allowed(each):
        importer = analysis_of(each.importer)
        other = analysis_of(each.module)
        is_public = each.name in ph.__all__ and inspect.isfunction(getattr(ph, each.name))
        return other in (None, importer, "fit") or importer == "verify" or is_public

    of_analyses = (each for each in imports() if analysis_of(each.importer))
    assert [each for each in of_analyses if not is_allowed(each)] == []


def test_the_faces_find_the_analyses_in_the_registry():
    """The list must be exact."""
    named = defaultdict(set)
    for each in imports():
        if layer_of(each.importer) in ("cli", "web"):
            home = each.module
            if home == "pyhydro" and each.name:
                home = getattr(getattr(ph, each.name), "__module__", home)
            if analysis_of(home):
                named[each.importer].add(analysis_of(home))
    assert named == OTHER_COMMANDS


def test_the_faces_know_no_analysis_by_name():
    named = defaultdict(set)
    registered = list(analyses())
    for module, node in nodes(ast.Constant):
        if layer_of(module) in ("cli", "web") and node.value in registered:
            named[module].add(node.value)
    assert named == {}


def is_report(module):
    return bool(analysis_of(module)) and module.endswith("report")


def test_no_report_makes_a_doubt():
    made = [
        (module, call.lineno)
        for module, call in nodes(ast.Call)
        if ast.unparse(call.func) == "Doubt" and (is_report(module) or layer_of(module) == "report")
    ]
    assert made == []


def test_no_report_imports_an_estimator():
    """It may take classes and constants from the layers that compute, but no function."""

    def computes(each):
        own_work = each.module.rpartition(".")[2] in ("model", "doubts", "working", "search")
        return layer_of(each.module) in ("inference", "checks") or own_work

    def is_function(each):
        module = importlib.import_module(each.module)
        return each.name is None or inspect.isfunction(getattr(module, each.name))

    taken = [each for each in imports() if is_report(each.importer) and computes(each)]
    assert [each for each in taken if is_function(each) and each.name not in WORDS_AND_LAYOUT] == []


def test_no_module_imports_the_package_whole():
    """`ph.idf` would reach an analysis, unseen by the rules above."""
    assert [each for each in imports() if (each.module, each.name) == ("pyhydro", None)] == []


def test_a_folders_front_is_only_its_docstring():
    """So that `--help` can list the analyses without importing their work."""
    fronts = {module for module, path in MODULES.items() if path.name == "__init__.py"}
    with_code = {module for module, tree in nodes(ast.Module) if len(tree.body) > 1}
    interfaces = {"pyhydro", "pyhydro.cli", "pyhydro.legacy", "pyhydro.records.time"}
    assert fronts & with_code == interfaces


def test_every_analysis_is_a_folder():
    in_analyses = [path for module, path in MODULES.items() if analysis_of(module)]
    assert [path for path in in_analyses if path.parent.name == "analyses"] == []
    for name, analysis in analyses().items():
        assert analysis.function.__module__ == f"pyhydro.analyses.{name}.api"


def test_no_files_import_each_other():
    graph = {module: set() for module in MODULES}
    for each in imports():
        graph[each.importer].add(each.module)
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


@pytest.mark.slow
def test_heavy_libraries_are_imported_late(tmp_path):
    code = "import sys, pyhydro; pyhydro.fit([1, 4, 2, 8, 5, 7, 3, 9, 6, 14]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).split()
    assert not {"scipy.stats", "scipy.optimize", "pandas", "matplotlib", "typer"} & set(loaded)


@pytest.mark.slow
def test_a_fit_at_the_command_line_imports_little(tmp_path):
    (tmp_path / "a.csv").write_text(ph.example("nile").series.rename("flow (m3/s)").to_csv())
    command = [sys.executable, "-X", "importtime", "-m", "pyhydro", "fit", "a.csv"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "pandas" in loaded
    assert not {"pint", "scipy.stats", "scipy.optimize", "matplotlib", "jinja2"} & loaded


@pytest.mark.slow
def test_the_help_waits_for_no_reader(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "pyhydro", "--help"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "seasonal" in run.stdout
    assert not {"pandas", "pyhydro.reading", "pyhydro.records.record"} & loaded


@pytest.mark.slow
def test_the_registry_looks_for_no_absent_module(tmp_path):
    """An editable install rebuilds after each such search, which slows every command."""
    code = """
import sys

class LastResort:
    def find_spec(name, *_):
        print(name)

sys.meta_path.append(LastResort)
from pyhydro.framework.registry import analyses
analyses()
"""
    absent = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).split()
    assert [name for name in absent if name.startswith("pyhydro")] == []
