"""What a release answered, it still answers: the same keys, in which the same numbers stand."""

import inspect
import json
from pathlib import Path

import pytest

from released_programs import PROGRAMS
from support import lenient

RELEASES = {
    path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")
}
#: Sentences may be reworded, and doubts added.
WORDS = {"warnings", "notes", "tail", "meaning", "failure", "version"}
#: These may grow at their end.
GROWING = {"columns", "positional"}
#: These defaults are written otherwise, and stand for the same value.
RESTATED = {
    ".Record.peaks_over_threshold.defaults.separation": "None",
    ".thresholds.defaults.separation": "None",
    ".thresholds.defaults.return_period": "None",
    ".compare.defaults.return_periods": "None",
    ".fit_many.defaults.return_periods": "None",
    ".Region.to_frame.defaults.return_periods": "(100,)",
}
#: An argument that was required may gain a default.
REQUIRED = repr(inspect.Parameter.empty)


def differences(old, new, where=""):
    if old == REQUIRED or (where, new) in RESTATED.items():
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{where}.{key} is gone"
            elif key in GROWING:
                yield from differences(value, new[key][: len(value)], f"{where}.{key}")
            elif key not in WORDS:
                yield from differences(value, new[key], f"{where}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for place, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{where}[{place}]")
    elif new != (pytest.approx(old, rel=1e-5, abs=1e-8) if isinstance(old, float) else old):
        yield f"{where} was {old!r}, and is {new!r}"


@lenient
@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release in RELEASES for name in RELEASES[release]]
)
def test_a_released_program_gives_its_released_answer(release, name):
    answer = json.loads(json.dumps(PROGRAMS[name]()))
    assert list(differences(RELEASES[release][name], answer)) == []


def test_a_change_is_noticed():
    old = {"a": [1.0, {"b": "x"}], "columns": ["p", "q"], "c": None}
    new = {"a": [1.001, {"b": "y"}], "columns": ["p", "r", "q"]}
    assert len(list(differences(old, new))) == 4
