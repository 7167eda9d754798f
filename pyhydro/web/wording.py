"""On the page a message names controls, and an ambiguity becomes a question."""

from pyhydro.analyses.options.option import SAMPLES, options_of
from pyhydro.base.errors import Choice
from pyhydro.base.wording import Wording
from pyhydro.web.choices import Choices

QUESTIONS = {
    "file": "Which file?",
    "column": "Which column holds the values?",
    "station": "Which station?",
    "sheet": "Which sheet?",
    "dayfirst": "Does the day or the month come first?",
    "decimal": "Which is the decimal mark?",
    "missing": "Does this mark a missing value?",
    "duplicates": "Which value should a repeated date keep?",
    "wide": "Is there a column for each day or month?",
    "encoding": "Which is the text encoding?",
}


def of_the_command(choices: Choices) -> Wording:
    """For a download, which is what the command would write."""
    return Wording(option.name for option in options_of(*choices.analysis.groups))


class PageWording(Wording):
    def __init__(self, choices: Choices) -> None:
        super().__init__(of_the_command(choices).options)
        self._titles = choices.form.titles
        # Of two controls for one option, the one that is in sight comes last, and wins.
        boxes = sorted(choices.form.boxes.values(), key=choices.shows)
        self._labels = {box.option: box.label for box in boxes}

    def control(self, name: str) -> str:
        return f"“{self._labels[name]}”" if name in self._labels else super().control(name)

    def setting(self, name: str, value: object) -> str:
        if (name, value) == ("extreme", "low"):
            return f"“{SAMPLES['low']}”"
        return super().setting(name, value)

    def analysis(self, name: str) -> str:
        return f"“{self._titles[name]}”" if name in self._titles else super().analysis(name)

    def asks(self, name: str, choices: tuple[Choice, ...]) -> bool:
        return name in QUESTIONS and bool(choices)
