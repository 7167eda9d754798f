"""On the page a message names controls, and an ambiguity becomes a question.

A download is what the command would write, and so names flags. The work is done once, with both
wordings in each message, and one of them is chosen when the message is shown.
"""

import re

from pyhydro.base.errors import Choice
from pyhydro.base.wording import Wording, as_option, typed
from pyhydro.framework.options.option import SAMPLES, options_of
from pyhydro.web import limits
from pyhydro.web.choices import Choices

#: They open a pair of wordings, part it and close it. Unicode keeps them for a program's own use.
_OPEN = "\ufdd0"
_PART = "\ufdd1"
_CLOSE = "\ufdd2"
_PAIR = re.compile(
    f"{_OPEN}(?P<page>[^{_OPEN}{_PART}]*){_PART}(?P<command>[^{_OPEN}{_CLOSE}]*){_CLOSE}"
)
QUESTIONS = {
    "file": "Which file?",
    "column": "Which column holds the values?",
    "station": "Which station?",
    "sheet": "Which sheet?",
    "coordinates": "What are the coordinates in?",
    "dayfirst": "Does the day or the month come first?",
    "decimal": "Which is the decimal mark?",
    "missing": "Does this mark a missing value?",
    "duplicates": "Which value should a repeated date keep?",
    "wide": "Is there a column for each day or month?",
    "file_year_start": "In which month do the table's years start?",
    "encoding": "Which is the text encoding?",
    "minima": "Are these values annual minima?",
}


def _command_wording(choices: Choices) -> Wording:
    return Wording(option.name for option in options_of(*choices.analysis.groups))


class PageWording(Wording):
    def __init__(self, choices: Choices) -> None:
        super().__init__(_command_wording(choices).options)
        self._titles = choices.form.titles
        # Of two controls for one option, the one that is in sight comes last, and wins.
        boxes = sorted(choices.form.boxes.values(), key=choices.shows)
        self._boxes = {box.option: box for box in boxes}

    def control(self, name: str) -> str:
        if box := self._boxes.get(as_option(name)):
            return f"“{box.label}”"
        return f"{super().control(name)} at the command line"

    def value(self, name: str, value: object) -> str:
        box = self._boxes.get(as_option(name))
        labels = box.choices if box and box.choices else {}
        text = typed(value)
        return f"“{labels[text]}”" if text in labels else text

    def setting(self, name: str, value: object) -> str:
        if name == "extreme":
            samples = {"high": SAMPLES["floods"], "low": SAMPLES["low"]}
            return " or ".join(
                f"“{label}”" for tail, label in samples.items() if value in (tail, None)
            )
        is_past_limit = name == "n_sim" and isinstance(value, int) and value > limits.SIMULATIONS
        if is_past_limit or as_option(name) not in self._boxes:
            return f"{Wording(self.options).setting(name, value)} at the command line"
        if value is None or value is True:
            return self.control(name)
        if isinstance(value, dict):
            lines = " and ".join(f"{key}={typed(item)}" for key, item in value.items())
            return f"{self.control(name)} set to {lines}"
        return f"{self.control(name)} set to {self.value(name, value)}"

    def analysis(self, name: str) -> str:
        return f"“{self._titles[name]}”" if name in self._titles else super().analysis(name)

    def asks(self, name: str, choices: tuple[Choice, ...]) -> bool:
        return name in QUESTIONS and bool(choices)


class BothWordings(Wording):
    """Words each option for the page and for the command, as a pair."""

    def __init__(self, choices: Choices) -> None:
        self._page = PageWording(choices)
        self._command = _command_wording(choices)
        super().__init__(self._command.options)

    @staticmethod
    def _pair(page: str, command: str) -> str:
        return page if page == command else f"{_OPEN}{page}{_PART}{command}{_CLOSE}"

    def control(self, name: str) -> str:
        """Return an option's control and its flag."""
        return self._pair(self._page.control(name), self._command.control(name))

    def value(self, name: str, value: object) -> str:
        """Return a value's label and its word."""
        return self._pair(self._page.value(name, value), self._command.value(name, value))

    def setting(self, name: str, value: object) -> str:
        """Return how each face gives an option this value."""
        return self._pair(self._page.setting(name, value), self._command.setting(name, value))

    def analysis(self, name: str) -> str:
        """Return an analysis's title and its command."""
        return self._pair(self._page.analysis(name), self._command.analysis(name))

    def asks(self, name: str, choices: tuple[Choice, ...]) -> bool:
        """Return whether the page puts this choice as a question."""
        return self._page.asks(name, choices)


def for_the_page(text: str) -> str:
    """Return the text with the page's wording of each option."""
    return _PAIR.sub(r"\g<page>", text)


def for_the_command(text: str) -> str:
    """Return the text with the command's wording of each option."""
    return _PAIR.sub(r"\g<command>", text)
