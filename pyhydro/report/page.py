"""The report of one fit."""

from functools import partial
from typing import Any

import numpy as np

from pyhydro.base.errors import FitError
from pyhydro.base.messages import collected, figure
from pyhydro.checks import screening
from pyhydro.checks.goodness import goodness_of_fit
from pyhydro.inference.sample import Sample
from pyhydro.records.record import Record
from pyhydro.report import diagrams, plots
from pyhydro.report.document import HALF, LOW, Document, Picture, Recipe, Section
from pyhydro.report.formatting import Rows, probability, with_unit
from pyhydro.report.summary import Summary

_MOST_LISTED = 600


def record_of(sample: Sample) -> Record:
    return Record(sample.given) if sample.record is None else sample.record


def _listing(record: Record) -> list[tuple[str, str]]:
    present = record.series.dropna()
    if len(present) > _MOST_LISTED:
        return []
    dates = {} if record.dates is None else record.dates.dropna().to_dict()
    return [
        (
            str(key).removesuffix(" 00:00:00") + (f" ({dates[key]:%d %b})" if key in dates else ""),
            f"{value:.6g}",
        )
        for key, value in present.items()
    ]


def about(
    record: Record,
    title: str,
    facts: Rows,
    sections: list[Section],
    warnings: list[str],
    recipe: Recipe = (),
) -> Document:
    """A document on one sample, which it lists at the end."""
    heading = with_unit("The sample", record.unit)
    sources = [record.source] if record.source else []
    return Document(
        title,
        record.name,
        facts,
        sections,
        warnings,
        list(record.notes),
        sources,
        heading,
        _listing(record),
        recipe,
    )


def findings_table(findings: list[screening.Finding]) -> Rows:
    rows = [[f.test, figure(f.statistic, 4), probability(f.pvalue), f.meaning] for f in findings]
    return [["Test", "Statistic", "p-value", "Meaning, at the 5% level"], *rows]


def _findings(summary: Summary, doubts: list[str]) -> list[screening.Finding]:
    record = record_of(summary.sample)
    testable = record.series.count() >= 3 and not record._is_continuous()
    findings = screening.stationarity(record) if testable else []
    if not summary.sample.weights.size:
        with collected() as caught:
            for test in ("ks", "ad"):
                try:
                    found = goodness_of_fit(summary.result, test, 999, summary.seed or 0)
                    findings.append(screening.of_goodness(found))
                except FitError as error:
                    doubts.append(str(error))
        doubts += caught
    return findings


def _pictures(summary: Summary) -> list[Picture]:
    result = summary.result
    record = record_of(summary.sample)
    chosen = []
    of_fit: dict[str, Any] = {"result": result, "level": summary.levels.confidence_level}
    if record.series.count() >= 3:
        caption = "The sample in time, with Sen's trend line and Pettitt's most likely break."
        chosen.append(Picture(caption, partial(diagrams.series, record=record), LOW))
    chosen += [
        Picture(
            "Points on the line agree with the fitted law.",
            partial(plots.quantiles, **of_fit),
            HALF,
        ),
        Picture("The histogram and the fitted density.", partial(plots.density, **of_fit), HALF),
    ]
    if not summary.sample.weights.size:
        caption = "Where each ranked value should fall under the fitted law."
        chosen.append(Picture(caption, partial(plots.order_statistics, **of_fit), HALF))
    if record.series.count() >= 4 and record.series.nunique() > 1:
        caption = "The sample's shape, against the shapes that each law can take."
        chosen.append(Picture(caption, partial(diagrams.lmoment_diagram, record=record), HALF))
    if result.diagnostics:
        chosen.append(
            Picture("A well-mixed chain looks like noise.", partial(plots.trace, **of_fit))
        )
    return chosen


def levels_section(summary: Summary) -> Section:
    longest = max(200.0, float(np.max(summary.levels.at, initial=0)))
    draw = partial(
        plots.return_levels,
        result=summary.result,
        level=summary.levels.confidence_level,
        longest=longest,
    )
    picture = Picture("The fitted law and the observations.", draw)
    return Section("Return levels", summary.level_table(), _explanation(summary), [picture])


def fit_glance(summary: Summary) -> Document:
    sections = [
        levels_section(summary),
        *summary.sections,
        Section("Parameters", summary.parameter_table()),
    ]
    return Document(
        "Frequency analysis",
        summary.name,
        summary.facts(),
        sections,
        summary.warnings,
        summary.notes,
    )


@np.errstate(all="ignore")
def fit_page(summary: Summary, recipe: Recipe) -> Document:
    doubts = list(summary.warnings)
    findings = _findings(summary, doubts)
    aside = (
        "The p-values of the fit come from refitting 999 simulated samples. A test that detects "
        "nothing in a short record does not show that nothing is there."
    )
    checks = Section(
        "Checks",
        findings_table(findings) if findings else None,
        aside * bool(findings),
        _pictures(summary),
        wordy=True,
    )
    sections = [
        levels_section(summary),
        *summary.sections,
        Section("Parameters", summary.parameter_table()),
        checks,
    ]
    doubts = list(dict.fromkeys(doubts + [f.meaning for f in findings if f.rejects]))
    document = about(
        record_of(summary.sample), "Frequency analysis", summary.facts(), sections, doubts, recipe
    )
    document.notes = summary.notes
    return document


def _explanation(summary: Summary) -> str:
    verb = "exceeded" if summary.sample.extreme == "high" else "not reached"
    text = f"The T-year level is {verb} once in T years on average. {summary.design_words}"
    if summary.result.uncertainty == "none":
        return text
    return (
        f"{text} The {summary.percent} limits allow for the size of the sample. They do not allow "
        f"for the choice of law, for {'other ' * bool(summary.sections)}errors of measurement, or "
        "for change in the basin or climate."
    )
