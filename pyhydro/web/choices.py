"""What the user has chosen: as typed, as options, and as flags."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from urllib.parse import urlencode

from pyhydro.base.errors import DataError
from pyhydro.base.wording import flag
from pyhydro.framework.options.option import SAMPLES, Chosen, Option, options_of
from pyhydro.framework.options.sampling import Extreme
from pyhydro.framework.options.shared import CoverOptions
from pyhydro.web import limits
from pyhydro.web.controls import Box, form

#: A comma in these is part of a name.
_NAMES = (
    "column",
    "station",
    "sheet",
    "time_format",
    "start",
    "unit",
    "project",
    "site",
    "author",
    "regional_skew_source",
)
_USUAL_PEAKS_A_YEAR = 3


def _value(box: Box, text: str) -> object:
    if len(text) > limits.CHARACTERS:
        raise DataError(f"“{box.label}” takes {limits.CHARACTERS} characters at most")
    if box.choices and text not in box.choices:
        raise DataError(f"“{box.label}” has no choice {text!r:.40}")
    items = text.splitlines() if box.kind is list else text.split(",")
    if len(items) > limits.ITEMS and box.option not in _NAMES:
        raise DataError(f"on this page “{box.label}” takes {limits.ITEMS} items at most")
    if box.kind is list:
        return [item.strip() for item in items if item.strip()]
    if box.kind is bool:
        return text == "yes"
    try:
        value = box.kind(text)
    except ValueError:
        need = "a whole number" if box.kind is int else "a number, with a point for decimals"
        raise DataError(f"“{box.label}” takes {need}, not {text!r:.40}") from None
    if box.option == "n_sim" and value > limits.SIMULATIONS:
        raise DataError(
            f"the page runs {limits.SIMULATIONS:,} simulations at most; the command line runs more"
        )
    return [box.template.format(value)] if box.template else value


def _flags(option: Option, value: object) -> list[str]:
    if isinstance(value, bool):
        on, _, off = (option.about.flags or flag(option.name)).partition("/")
        word = on if value else off
        return [word] if word else []
    words = []
    for item in value if isinstance(value, list) else [value]:
        text = str(item).removesuffix(".0") if isinstance(item, float) else str(item)
        words += [flag(option.name), text]
    return words


class Choices:
    def __init__(self, typed: Mapping[str, str]) -> None:
        self.form = form()
        keys = "files", "file", "analysis", "sample", *self.form.boxes
        self.typed = {key: text for key in keys if (text := typed.get(key, "").strip())}
        self.analysis = self.form.analyses[self._one_of("analysis", self.form.analyses)]
        self.sample = self._one_of("sample", SAMPLES)

    def _one_of(self, key: str, options: Collection[str]) -> str:
        return self.typed[key] if self.typed.get(key) in options else next(iter(options))

    def changed(self, **texts: str) -> Choices:
        return Choices(self.typed | texts)

    def without(self, groups: tuple[type, ...]) -> Choices:
        names = {option.name for option in options_of(*groups)}
        return self.changed(**{box.key: "" for box in self.shown() if box.option in names})

    @property
    def query(self) -> str:
        return urlencode(self.typed)

    @property
    def is_sampled(self) -> bool:
        return self.analysis.name in self.form.sampled

    def shows(self, box: Box) -> bool:
        suits = not self.is_sampled or self.sample in box.samples
        return self.analysis.name in box.analyses and suits

    def shown(self) -> list[Box]:
        return [box for box in self.form.boxes.values() if self.shows(box)]

    def _of_sample(self) -> dict[str, object]:
        if not self.is_sampled or self.sample == "floods":
            return {}
        if self.sample == "low":
            return {"extreme": Extreme.LOW}
        if self.typed.keys() & {"per_year", "threshold", "events_per_year"}:
            return {}
        return {"per_year": _USUAL_PEAKS_A_YEAR}

    def chosen(self, *groups: type) -> Chosen:
        """Of these groups only, if any is given, so that a slip elsewhere stops nothing yet."""
        names = {option.name for option in options_of(*groups or self.analysis.groups)}
        values = {name: value for name, value in self._of_sample().items() if name in names}
        for box in self.shown():
            if box.key in self.typed and box.option in names:
                values[box.option] = _value(box, self.typed[box.key])
        return Chosen(values)

    def flags(self) -> list[str]:
        options = {option.name: option for option in options_of(*self.analysis.groups)}
        values = self.chosen().values
        words = [word for name, value in values.items() for word in _flags(options[name], value)]
        return [*words, "--report", "report.html"] if self.chosen(CoverOptions).values else words
