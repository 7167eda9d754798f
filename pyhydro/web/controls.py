"""The page's form, which follows from the options of the registered analyses."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

from pyhydro.base.wording import argument
from pyhydro.framework.companions import Alternative
from pyhydro.framework.options.option import SAMPLES, Control, Fold, Labels, Option, options_of
from pyhydro.framework.options.sampling import SamplingOptions
from pyhydro.framework.registry import Analysis, analyses


@dataclass(frozen=True)
class Box:
    """A control as it stands in the form. Analyses that declare the same key share one."""

    option: str
    label: str
    #: int, float, str, bool for a tick, or list for a value on each line.
    kind: type
    fold: Fold
    hint: str = ""
    samples: tuple[str, ...] = tuple(SAMPLES)
    choices: Labels | None = None
    template: str | None = None
    lasting: bool = False
    #: Its name in the page's address.
    key: str = ""
    analyses: tuple[str, ...] = field(default=(), compare=False)


#: It is no option. "Low flows" is only a click away from a file of floods, so it needs a word.
MINIMA = Box(
    "minima", "The file holds annual minima", bool, Fold.SAMPLE, samples=("low",), key="minima"
)
#: The page's own names in its address and its form.
_RESERVED_KEYS = {
    "analysis",
    "clear",
    "cleared",
    "example",
    "file",
    "files",
    "quick",
    "sample",
    "upload",
    MINIMA.key,
}


def _box(option: Option, control: Control) -> Box:
    default = option.default
    usual_hint = "" if default is None or isinstance(default, bool) else str(default)
    return Box(
        option=option.name,
        label=control.label or argument(option.name).replace("_", " ").capitalize(),
        kind=control.kind or option.kind,
        fold=control.fold,
        hint=usual_hint if control.hint is None else control.hint,
        samples=control.samples,
        choices=control.choices() if callable(control.choices) else control.choices,
        template=control.template,
        lasting=control.lasting,
        key=control.key or option.name,
    )


def _boxes_of(analysis: Analysis) -> Iterator[Box]:
    for option in options_of(*analysis.intake.groups, *analysis.groups):
        # Without a choice of sample, an option's controls for each sample would all be in sight.
        controls = option.controls if SamplingOptions in analysis.groups else option.controls[-1:]
        for control in controls:
            yield _box(option, control)


def _slower_box(alternative: Alternative) -> Box:
    """Return the tick that asks for the slower parts of an alternative. It is no option."""
    key = alternative.slower_key
    return Box(key, alternative.slower_label, bool, Fold.METHOD, lasting=True, key=key)


class Form:
    def __init__(self, offered: tuple[Analysis, ...]) -> None:
        self.analyses = {analysis.name: analysis for analysis in offered}
        self.titles = {analysis.name: analysis.title for analysis in offered}
        #: The analyses that take floods, low flows or peaks, as the user chooses.
        self.sampled = [each.name for each in offered if SamplingOptions in each.groups]
        self.boxes: dict[str, Box] = {}
        for analysis in offered:
            for box in _boxes_of(analysis):
                self._add(box, analysis.name)
        for analysis in offered:
            if isinstance(alternative := analysis.companion, Alternative):
                for name in alternative.under:
                    self._add(_slower_box(alternative), name)
        self.boxes[MINIMA.key] = replace(MINIMA, analyses=tuple(self.sampled))

    def _add(self, box: Box, analysis: str) -> None:
        if box.key in _RESERVED_KEYS:
            raise ValueError(
                f"the page itself uses the key {box.key!r}; give the control of {analysis} another"
            )
        known = self.boxes.get(box.key, box)
        if known != box:
            raise ValueError(
                f"{known.analyses[0]} and {analysis} have unlike controls under the key "
                f"{box.key!r}; share one declaration, or give the newer control a key of its own"
            )
        users = known.analyses
        self.boxes[box.key] = replace(box, analyses=tuple(dict.fromkeys([*users, analysis])))

    @property
    def folds(self) -> dict[Fold, list[Box]]:
        return {fold: [box for box in self.boxes.values() if box.fold is fold] for fold in Fold}

    @property
    def of_the_file(self) -> list[str]:
        """The keys that belong to one file, and go when another comes."""
        return [*(box.key for box in self.boxes.values() if not box.lasting), "file"]


_form_of = lru_cache(maxsize=1)(Form)


def form() -> Form:
    return _form_of(tuple(analyses().values()))
