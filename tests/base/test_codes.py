"""A doubt's code is declared in one place, with its meaning."""

import ast
import runpy

import pyhydro as ph
from pyhydro.base.codes import Code

from sources import nodes
from support import ROOT


def test_no_doubt_is_made_from_a_bare_string():
    bare = [
        (module, call.lineno)
        for module, call in nodes(ast.Call)
        if ast.unparse(call.func) == "Doubt"
        and any(isinstance(part, ast.Constant) for part in ast.walk(call.args[0]))
    ]
    assert bare == []


def test_every_code_is_used():
    used = {node.attr for _, node in nodes(ast.Attribute) if ast.unparse(node.value) == "Code"}
    assert used == set(Code.__members__)


def test_the_manual_lists_the_codes_as_they_are_declared():
    """To mend it, run tools/doubt_codes.py."""
    tool = runpy.run_path(str(ROOT / "tools/doubt_codes.py"))
    page = tool["PAGE"].read_text(encoding="utf-8")
    assert page == tool["updated_page"]()
    assert all(f"\n| `{code}` | " in page for code in Code)


def test_a_doubt_has_its_code_as_a_plain_string():
    assert repr(ph.Doubt(Code.TREND, "The sample rises.").code) == "'trend'"
