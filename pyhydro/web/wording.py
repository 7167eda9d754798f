"""On the page a message names controls, and an ambiguity becomes a question."""

from pyhydro.base.errors import Choice
from pyhydro.base.wording import Wording, as_option, typed
from pyhydro.framework.options.option import SAMPLES, options_of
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
    "file_year_start": "In which month do the table's years start?",
    "encoding": "Which is the text encoding?",
    "minima": "Are these values annual minima?",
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
        if as_option(name) not in self._boxes:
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
