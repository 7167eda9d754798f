"""The shape of the package, and the code in its documentation."""

import ast
import dataclasses
import doctest
import graphlib
import importlib
import inspect
import math
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter, defaultdict

import pytest

import pyhydro as ph
from pyhydro.checks.doubts.of_law import REJECTED_LAW
from pyhydro.checks.rates import CHANGING_RATE
from pyhydro.checks.seasons import TWO_SEASONS

from support import ROOT, lenient

SOURCES = sorted((ROOT / "pyhydro").rglob("*.py"))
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
# A stage may import those before it. The package's own front follows the analyses.
STAGES = "base records reading distributions priors legacy inference checks".split()  # noqa: SIM905
STAGES += ["report", "framework", "analyses", "__init__", "web", "cli", "__main__"]
MODULES = {
    ".".join(p.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): p
    for p in SOURCES
}


def imports_of(path):
    """The package's modules that a file imports, anywhere in it."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                parent = getattr(node, "module", "")
                whole = f"{parent}.{alias.name}".strip(".")
                yield from [name for name in (whole, parent) if name in MODULES][:1]


IMPORTS = {name: set(imports_of(path)) - {name} for name, path in MODULES.items()}


def test_imports_go_one_way():
    def stage(name):
        return STAGES.index([*name.split("."), "__init__"][1])

    assert [(a, b) for a, used in IMPORTS.items() for b in used if stage(b) > stage(a)] == []


def test_no_files_import_each_other():
    # A registry imports its own folder, to list it; the folder's front imports nothing.
    assert len(list(graphlib.TopologicalSorter(IMPORTS).static_order())) == len(MODULES)


def test_the_root_holds_only_what_is_public():
    loose = {path.stem for path in (ROOT / "pyhydro").glob("*.py")}
    assert loose == {"__init__", "__main__", "priors"}


@pytest.mark.parametrize("name", [n for n in ph.legacy.__all__ if n.islower()])
def test_a_legacy_routine_explains_itself(name):
    routine = getattr(ph.legacy, name)
    described = inspect.getdoc(routine).partition("Parameters")[2]
    assert ">>>" in routine.__doc__ or name == "crosscheck"
    assert set(inspect.signature(routine).parameters) <= set(re.findall(r"\w+", described))
    assert not re.search(r"\bAny\b", inspect.getsource(routine).partition('"""')[0])


def test_a_binding_has_the_papers_names():
    from pyhydro import _core

    p, status = _core.brunet_moret_laws.fgumb(x=[10.0], s=[2.0], xo=[10.0])
    assert (p[0], status[0]) == (pytest.approx(math.exp(-1), rel=1e-15), _core.status_codes.ok)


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


def _nodes(kind):
    for name, path in MODULES.items():
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, kind):
                yield name, node


def test_no_two_classes_share_a_name():
    names = Counter(node.name for _, node in _nodes(ast.ClassDef) if not node.name.startswith("_"))
    assert [name for name, count in names.items() if count > 1] == []


def test_no_file_reads_a_private_member_of_another():
    """The standard library's own have an underscore too."""
    allowed = {"_asdict", "_replace", "_make", "_fields", "_getframe"}
    own = defaultdict(set)
    for module, node in _nodes(ast.FunctionDef | ast.Name | ast.Attribute):
        if isinstance(node, ast.FunctionDef):
            own[module].add(node.name)
        elif isinstance(node.ctx, ast.Store):
            own[module].add(node.id if isinstance(node, ast.Name) else node.attr)
    foreign = {
        (module, node.attr)
        for module, node in _nodes(ast.Attribute)
        if re.match("_[a-z]", node.attr)
        and node.attr not in allowed | own[module]
        and ast.unparse(node.value) not in ("self", "cls", "super()")
    }
    assert foreign == set()


def test_no_string_is_multiplied_by_a_condition():
    def is_text(node):
        return isinstance(node, ast.JoinedStr | ast.List) or isinstance(
            getattr(node, "value", None), str
        )

    def is_condition(node):
        asked = isinstance(node, ast.Compare | ast.BoolOp | ast.UnaryOp)
        return asked or ast.unparse(node).startswith(("bool(", "isinstance("))

    found = [
        (module, node.lineno)
        for module, node in _nodes(ast.BinOp)
        if isinstance(node.op, ast.Mult) and is_text(node.left) and is_condition(node.right)
    ]
    assert found == []


def test_every_doubt_has_its_code_in_the_docs():
    codes = {
        node.args[0].value
        for _, node in _nodes(ast.Call)
        if ast.unparse(node.func) == "Doubt" and isinstance(node.args[0], ast.Constant)
    }
    codes |= {TWO_SEASONS, CHANGING_RATE, REJECTED_LAW}
    listed = set(re.findall(r"`(\w+)`", (ROOT / "docs/doubts.md").read_text()))
    assert codes - listed == set()


def test_the_source_folder_explains_its_missing_extension():
    run = subprocess.run(
        [sys.executable, "-S", "-c", "import pyhydro"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        env={},
    )
    assert "hides any installed copy" in run.stderr


def test_the_version_is_that_of_the_build_the_citation_and_the_manual():
    assert f"version: '{ph.__version__}'" in (ROOT / "meson.build").read_text()
    assert f"version: {ph.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    assert f"This is pyhydro {ph.__version__}." in (ROOT / "docs/upgrading.md").read_text()


def _words_of(*items):
    return set(re.findall(r"\w+", " ".join(inspect.getdoc(item) or "" for item in items)))


def _undescribed(item, *beside):
    """What the docstrings of a function or class leave out. One may refer to another function's."""
    described = _words_of(item, *beside)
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


@lenient
def test_docstring_examples():
    results = [doctest.testmod(importlib.import_module(name)) for name in MODULES]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 15


@lenient
@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if re.search("```(python|sh)", p.read_text()) and p.parent.name != "guide"],
    ids=lambda p: p.name,
)
def test_code_in_the_docs_runs(page, tmp_path, monkeypatch):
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
            command = [sys.executable, "-P", "-m", "pyhydro", *shlex.split(line, comments=True)]
            run = subprocess.run(command, capture_output=True, text=True)
            assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
