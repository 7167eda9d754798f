"""Writes the manual's tables of doubts from the one place that declares their codes."""

import ast
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CODES = ROOT / "pyhydro/base/codes.py"
PAGE = ROOT / "docs/fitting/doubts.md"
_START = "<!-- tools/doubt_codes.py writes these tables from pyhydro/base/codes.py. -->"
_END = "<!-- The tables end here. -->"


def _rows(source: str) -> Iterator[tuple[int, str]]:
    """Yield each code's line in the source, and its row in the manual."""
    (declared,) = (node for node in ast.parse(source).body if isinstance(node, ast.ClassDef))
    for member, following in itertools.pairwise([*declared.body, None]):
        if isinstance(member, ast.Assign):
            code = ast.literal_eval(member.value)
            if not isinstance(following, ast.Expr):
                raise ValueError(f"the code {code} has no docstring to give its meaning")
            meaning = " ".join(ast.literal_eval(following.value).split())
            yield member.lineno, f"| `{code}` | {meaning} |"


def _headings(source: str) -> Iterator[tuple[int, str]]:
    """Yield each comment's line in the source, and the head of its table in the manual."""
    for number, line in enumerate(source.splitlines(), 1):
        if comment := re.fullmatch(r" +# (.*)", line):
            yield number, f"\n## {comment[1]}\n\n| Code | Raised when |\n|---|---|"


def updated_page() -> str:
    """Return the page on doubts, with its tables as the codes now stand."""
    source = CODES.read_text(encoding="utf-8")
    tables = "\n".join(text for _, text in sorted([*_headings(source), *_rows(source)]))
    before, _, rest = PAGE.read_text(encoding="utf-8").partition(_START)
    after = rest.partition(_END)[2]
    return f"{before}{_START}\n{tables}\n\n{_END}{after}"


if __name__ == "__main__":
    PAGE.write_text(updated_page(), encoding="utf-8")
