"""The shape of the package, and the code in its documentation."""

import ast
import dataclasses
import doctest
import importlib
import inspect
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import pyhydro as ph

from support import ROOT, lenient

SOURCES = sorted((ROOT / "pyhydro").rglob("*.py"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A stage may import those before it. The façade joins them, and only the command line follows it.
STAGES = "base", "records", "laws", "legacy", "inference", "checks", "report", "façade", "cli"
FACADE = {
    "",
    "__init__",
    "_fit",
    "_compare",
    "_many",
    "_annual",
    "_stations",
    "_thresholds",
    "_result",
    "_steps",
    "_sampling_steps",
    "_typed",
    "_options",
}


def stage_of(parts):
    name = parts[1] if len(parts) > 1 else ""
    return STAGES.index(
        "cli"
        if name == "__main__"
        else "façade"
        if name in FACADE
        else name
        if name in STAGES
        else "base"
    )


def module_parts(path):
    return path.relative_to(ROOT).with_suffix("").parts


def test_imports_go_one_way():
    backwards = []
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [f"{getattr(node, 'module', '')}.{a.name}".strip(".") for a in node.names]
                ours = [name.split(".") for name in names if name.startswith("pyhydro")]
                backwards += [(path, p) for p in ours if stage_of(p) > stage_of(module_parts(path))]
    assert backwards == []


def test_heavy_libraries_are_imported_late(tmp_path):
    code = "import sys, pyhydro; pyhydro.fit([1, 4, 2, 8, 5, 7, 3, 9, 6, 14]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).split()
    assert not {"scipy.stats", "scipy.optimize", "pandas", "matplotlib", "typer"} & set(loaded)


def test_the_source_folder_explains_its_missing_extension():
    run = subprocess.run(
        [sys.executable, "-S", "-c", "import pyhydro"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        env={},
    )
    assert "hides any installed copy" in run.stderr


def test_the_version_is_that_of_the_build():
    assert f"version: '{ph.__version__}'" in (ROOT / "meson.build").read_text()


def test_the_public_surface_is_what_the_reference_describes():
    text = " ".join(p.read_text() for p in PAGES if p.name in ("api.md", "legacy.md"))
    words = set(re.findall(r"\w+", " ".join(text.replace("```", "").split("`")[1::2])))
    for module in (ph, ph.legacy, ph.priors):
        for name in module.__all__:
            item, public = getattr(module, name), {name}
            if inspect.isclass(item) and not issubclass(item, BaseException | tuple | int):
                public |= {member for member in dir(item) if not member.startswith("_")}
                if dataclasses.is_dataclass(item):
                    public |= {
                        f.name for f in dataclasses.fields(item) if not f.name.startswith("_")
                    }
            elif inspect.isfunction(item) and module is ph:
                public |= set(inspect.signature(item).parameters) - {"params"}
            assert public <= words, name


@lenient
def test_docstring_examples():
    modules = (".".join(module_parts(path)).removesuffix(".__init__") for path in SOURCES)
    results = [doctest.testmod(importlib.import_module(name)) for name in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 15


@lenient
@pytest.mark.parametrize(
    "page", [p for p in PAGES if re.search("```(python|sh)", p.read_text())], ids=lambda p: p.name
)
def test_code_in_the_docs_runs(page, tmp_path, monkeypatch):
    """Python blocks share one namespace; of shell blocks, the lines that call pyhydro run."""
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
