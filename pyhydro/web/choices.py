"""What the user has chosen: as typed, as the steps' options, and as flags."""

import dataclasses
import re
from collections.abc import Mapping
from functools import cached_property
from typing import Any, TypeVar
from urllib.parse import urlencode

from pyhydro.analyses.steps.options import Extreme
from pyhydro.base.errors import DataError
from pyhydro.base.wording import flag
from pyhydro.web import limits
from pyhydro.web.controls import ANALYSES, CONTROLS, SAMPLED, SAMPLES, TESTED, Control

_T = TypeVar("_T")
_KEYS = ("files", "file", "analysis", "sample", *CONTROLS)


def _value(control: Control, text: str) -> Any:
    if len(text) > limits.CHARACTERS:
        raise DataError(f"“{control.label}” takes {limits.CHARACTERS} characters at most")
    if control.choices and text not in control.choices:
        raise DataError(f"“{control.label}” has no choice {text!r:.40}")
    items = text.splitlines() if control.kind is list else text.split(",")
    if len(items) > limits.ITEMS and control.name not in ("column", "station", "sheet"):
        raise DataError(f"on this page “{control.label}” takes {limits.ITEMS} items at most")
    if control.kind is list:
        return [item.strip() for item in items if item.strip()]
    if control.kind is bool or control.name == "dayfirst":
        return text == "yes"
    try:
        value = control.kind(text)
    except ValueError:
        need = "a whole number" if control.kind is int else "a number, with a point for decimals"
        raise DataError(f"“{control.label}” takes {need}, not {text!r:.40}") from None
    if control.name == "n_sim" and value > limits.SIMULATIONS:
        raise DataError(
            f"the page runs {limits.SIMULATIONS:,} simulations at most; the command line runs more"
        )
    return [f"year={value}"] if control.name == "at" else value


class Choices:
    def __init__(self, typed: Mapping[str, str]) -> None:
        self.typed = {key: text for key in _KEYS if (text := typed.get(key, "").strip())}
        self.analysis = self._one_of("analysis", ANALYSES)
        self.sample = self._one_of("sample", SAMPLES)

    def _one_of(self, key: str, options: Mapping[str, str]) -> str:
        return self.typed[key] if self.typed.get(key) in options else next(iter(options))

    def changed(self, **texts: str) -> "Choices":
        return Choices(self.typed | texts)

    @property
    def query(self) -> str:
        return urlencode(self.typed)

    def shows(self, control: Control) -> bool:
        sampled = self.analysis not in SAMPLED or self.sample in control.samples
        return self.analysis in control.analyses.split() and sampled

    def _values(self, names: Any) -> dict[str, Any]:
        used = (
            c for c in CONTROLS.values() if c.name in self.typed.keys() - {TESTED} and self.shows(c)
        )
        return {
            c.option: _value(c, self.typed[c.name])
            for c in used
            if names is None or c.option in names
        }

    @cached_property
    def _of_sample(self) -> dict[str, Any]:
        if self.analysis not in SAMPLED or self.sample == "floods":
            return {}
        if self.sample == "low":
            return {"extreme": Extreme.LOW}
        return (
            {}
            if self.typed.keys() & {"per_year", "threshold", "events_per_year"}
            else {"per_year": 3}
        )

    def options(self, group: type[_T]) -> _T:
        names = {field.name for field in dataclasses.fields(group)}  # type: ignore[arg-type]
        return group(
            **{k: v for k, v in (self._values(names) | self._of_sample).items() if k in names}
        )

    def flags(self) -> list[str]:
        words = []
        for name, value in (self._of_sample | self._values(None)).items():
            if isinstance(value, bool):
                words += [flag(name)] if value else ["--monthfirst"] * (name == "dayfirst")
                continue
            for item in value if isinstance(value, list) else [value]:
                words += [flag(name), str(item).removesuffix(".0" * isinstance(item, float))]
        return words

    def reworded(self, message: str) -> str:
        """A message names the page's controls, and not their flags."""
        labels = {flag(c.option): c.label for c in sorted(CONTROLS.values(), key=self.shows)}
        message = message.replace("pyhydro nonstationary", f"“{ANALYSES['nonstationary']}”")
        message = message.replace("--extreme low", f"“{SAMPLES['low']}”")
        return re.sub(
            r"--[a-z-]+", lambda m: f"“{labels[m[0]]}”" if m[0] in labels else m[0], message
        )
