"""The shape of the package."""

import ast
import re
import subprocess
import sys
from collections import Counter, defaultdict

import pyhydro as ph

from sources import nodes
from support import ROOT


def test_the_root_holds_only_what_is_public():
    loose = {path.stem for path in (ROOT / "pyhydro").glob("*.py")}
    assert loose == {"__init__", "__main__", "priors"}


def test_no_two_classes_share_a_name():
    names = Counter(node.name for _, node in nodes(ast.ClassDef) if not node.name.startswith("_"))
    assert [name for name, count in names.items() if count > 1] == []


def test_no_file_reads_a_private_member_of_another():
    """The standard library's own have an underscore too."""
    allowed = {"_asdict", "_replace", "_make", "_fields", "_getframe"}
    own = defaultdict(set)
    for module, node in nodes(ast.FunctionDef | ast.Name | ast.Attribute):
        if isinstance(node, ast.FunctionDef):
            own[module].add(node.name)
        elif isinstance(node.ctx, ast.Store):
            own[module].add(node.id if isinstance(node, ast.Name) else node.attr)
    foreign = {
        (module, node.attr)
        for module, node in nodes(ast.Attribute)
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
        for module, node in nodes(ast.BinOp)
        if isinstance(node.op, ast.Mult) and is_text(node.left) and is_condition(node.right)
    ]
    assert found == []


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
    assert f'version = "{ph.__version__}"' in (ROOT / "fpm.toml").read_text()
    assert f"version: {ph.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    assert f"This is pyhydro {ph.__version__}." in (ROOT / "docs/upgrading.md").read_text()
