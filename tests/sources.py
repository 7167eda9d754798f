"""The package's source files, parsed once for the tests of its shape."""

import ast
from functools import cache

from support import ROOT

MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted((ROOT / "pyhydro").rglob("*.py"))
}


@cache
def _walked(module):
    return list(ast.walk(ast.parse(MODULES[module].read_text())))


def nodes(kind):
    """Yield each node of this kind, with the name of its module."""
    for module in MODULES:
        yield from ((module, node) for node in _walked(module) if isinstance(node, kind))
