"""What may import what, and what a short command may load."""

import ast
import graphlib
import subprocess
import sys
from functools import cache
from typing import NamedTuple

import pyhydro as ph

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


def test_no_files_import_each_other():
    graph = {module: set() for module in MODULES}
    for each in imports():
        graph[each.importer].add(each.module)
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


def test_heavy_libraries_are_imported_late(tmp_path):
    code = "import sys, pyhydro; pyhydro.fit([1, 4, 2, 8, 5, 7, 3, 9, 6, 14]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).split()
    assert not {"scipy.stats", "scipy.optimize", "pandas", "matplotlib", "typer"} & set(loaded)


def test_a_fit_at_the_command_line_imports_little(tmp_path):
    (tmp_path / "a.csv").write_text(ph.example("nile").series.rename("flow (m3/s)").to_csv())
    command = [sys.executable, "-X", "importtime", "-m", "pyhydro", "fit", "a.csv"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "pandas" in loaded
    assert not {"pint", "scipy.stats", "scipy.optimize", "matplotlib", "jinja2"} & loaded


def test_the_help_waits_for_no_reader(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "pyhydro", "--help"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "seasonal" in run.stdout
    assert not {"pandas", "pyhydro.reading", "pyhydro.records.record"} & loaded
