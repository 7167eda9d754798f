"""Runs an analysis on the command or the page, with options by name, and says what came of it."""

import html
import io
import json
import re
from typing import NamedTuple

import pandas as pd

from pyhydro.base.wording import every_flag, flag
from pyhydro.framework.options.option import options_of
from pyhydro.web.controls import form

from contract.subject import NAMES, SITES, TABLE, THRESHOLD, quick

#: What only a user of Python can act on.
PYTHON_WORDS = re.compile(
    r"\b(ph|pyhydro|record|Record|pd|np)\.[a-zA-Z_]+|\bpandas\b|\w\(\)|DataFrame|\bRecord\b"
    r"|(?<![-\w])[a-z_]+=(True|False|\[|\{|'|\s|$)|(?<![-\w/])[a-z]+(_[a-z]+)+=\S"
)
_KINDS = {"minima": {"extreme": "low"}, "peaks": {"threshold": THRESHOLD}}
_SAMPLES = {"minima": "low", "peaks": "peaks"}


class Outcome(NamedTuple):
    """The JSON of a run, or else its refusal; and the messages in the words of its face."""

    data: dict | None
    refusal: str | None
    messages: list[str]

    def says(self, pattern):
        return any(re.search(pattern, message) for message in self.messages)


def declared(analysis):
    return {option.name: option for option in options_of(*analysis.groups)}


def write_gauges(subject, change=lambda daily: daily, annual=False):
    """Write a file for each station, of daily values or of their extremes; and any sites."""
    tables = {}
    samples = subject.samples(change)
    if subject.kind == TABLE:
        columns = zip(subject.names, samples, strict=True)
        tables["maxima.csv"] = pd.DataFrame(
            {f"{name} ({subject.unit})": each.series for name, each in columns}
        )
    else:
        for name, seed, sample in zip(NAMES, subject.stations, samples, strict=False):
            series = sample.series if annual else change(subject.gauge(seed))
            tables[f"{name}.csv"] = series.rename(f"value ({subject.unit})")
    if subject.placed:
        tables["sites.csv"] = SITES.assign(area=[310, 120, 560, 240, 90, 700, 180, 400])
    for name, table in tables.items():
        table.to_csv(subject.folder / name)
    return list(tables)


class Command:
    def __init__(self, subject, files):
        self.subject, self.files = subject, files
        self.options = declared(subject.analysis)
        self.usual = _KINDS.get(subject.kind, {}) | quick(subject.analysis)

    def offers(self, name):
        return name in self.options

    def calls(self, name):
        """Return a pattern for the way that a message names this option."""
        return "|".join(rf"{each}(?![-\w])" for each in every_flag(name))

    def run(self, options=None, *more):
        words = []
        for name, value in (self.usual | (options or {})).items():
            for item in value if isinstance(value, list) else [value]:
                words += [flag(name)] if item is True else [flag(name), item]
        name = self.subject.analysis.name
        _, out, said = self.subject.cli(name, *self.files, *words, *more, "--format", "json")
        if not out:
            return Outcome(None, said, [said])
        data = json.loads(out)
        return Outcome(data, None, [*data["notes"], *data["warnings"]])


def _parts(page, pattern):
    found = re.findall(pattern, page.text, re.DOTALL)
    return [html.unescape(re.sub(r"<[^>]*>", " ", text)) for text in found]


class Page:
    def __init__(self, subject, files):
        from pyhydro.web.app import create_app

        self.subject, self.files = subject, files
        self.client = create_app().test_client()
        self.sample = _SAMPLES.get(subject.kind, "floods")
        is_sampled = subject.analysis.name in form().sampled
        self.boxes = {
            box.option: box
            for box in form().boxes.values()
            if subject.analysis.name in box.analyses
            and (self.sample in box.samples or not is_sampled)
        }
        self.usual = quick(subject.analysis)
        if subject.kind == "peaks" and is_sampled:
            self.usual |= _KINDS["peaks"]
        uploads = [(io.BytesIO((subject.folder / name).read_bytes()), name) for name in files]
        address = self.client.post("/open", data={"upload": uploads}).location
        self.token = re.search(r"files=([^&]+)", address)[1]

    def offers(self, name):
        return name in self.boxes and not self.boxes[name].template

    def calls(self, name):
        return re.escape(f"“{self.boxes[name].label}”")

    def run(self, options=None):
        query = {"files": self.token, "analysis": self.subject.analysis.name}
        query["sample"] = self.sample
        for name, value in (self.usual | (options or {})).items():
            text = "\n".join(value) if isinstance(value, list) else str(value)
            query[self.boxes[name].key] = "yes" if value is True else text
        page = self.client.get("/", query_string=query)
        if refusals := _parts(page, r'(?:role="alert">|id="question">.*?<p>)(.*?)</p>'):
            return Outcome(None, refusals[0], refusals)
        data = self.client.get("/download.json", query_string=query).json
        return Outcome(data, None, _parts(page, r"<li>(.*?)</li>"))
