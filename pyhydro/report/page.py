"""The self-contained HTML page."""

import base64
import html
import io
import warnings
from collections.abc import Callable, Sequence
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from pyhydro._errors import FitError
from pyhydro._messages import collected, figure
from pyhydro._version import __version__
from pyhydro.checks import screening
from pyhydro.checks.goodness import goodness_of_fit
from pyhydro.inference.sample import Sample
from pyhydro.records.record import Record
from pyhydro.report import diagrams, plots
from pyhydro.report.formatting import printable, probability, with_unit
from pyhydro.report.summary import Summary, Table, name_and_unit, notes_of

_MOST_LISTED = 600
WIDE, _HALF = (7.2, 4.0), (4.3, 3.3)


def picture(
    caption: str, size: tuple[float, float], draw: Callable[..., Any], *arguments: Any
) -> dict[str, Any]:
    """An SVG inside an image element, where no label can act as markup."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    buffer = io.BytesIO()
    with (
        rc_context({"svg.hashsalt": "pyhydro", "font.size": 9, "text.usetex": False}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure(size, layout="constrained")
        draw(figure.subplots(), *arguments)
        figure.savefig(
            buffer, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    return {
        "caption": caption,
        "wide": size != _HALF,
        "svg": base64.b64encode(buffer.getvalue()).decode(),
    }


def preformatted(text: str) -> str:
    style = 'class="tex2jax_ignore mathjax_ignore" style="white-space: pre-wrap"'
    return f"<pre {style}>{html.escape(text)}</pre>"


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


def render(sample: Sample, title: str, **content: Any) -> str:
    import jinja2

    source = (resources.files("pyhydro.report") / "page.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    record, (name, unit) = record_of(sample), name_and_unit(sample)
    page = environment.from_string(source).render(
        title=title,
        name=name,
        file=record.source and Path(record.source).name,
        notes=notes_of(sample),
        listing=_listing(record),
        listing_title=with_unit("The sample", unit),
        version=__version__,
        **content,
    )
    return printable(page)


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


def _pictures(summary: Summary) -> list[dict[str, Any]]:
    result, level, record = (
        summary.result,
        summary.levels.confidence_level,
        record_of(summary.sample),
    )
    chosen: list[tuple[Any, ...]] = []
    if record.series.count() >= 3:
        caption = "The sample in time, with Sen's trend line and Pettitt's most likely break."
        chosen.append((caption, (7.2, 2.9), diagrams.series, record))
    chosen += [
        ("Points on the line agree with the fitted law.", _HALF, plots.quantiles, result, level),
        ("The histogram and the fitted density.", _HALF, plots.density, result, level),
    ]
    if not summary.sample.weights.size:
        caption = "Where each ranked value should fall under the fitted law."
        chosen.append((caption, _HALF, plots.order_statistics, result, level))
    if record.series.count() >= 4 and record.series.nunique() > 1:
        caption = "The sample's shape, against the shapes that each law can take."
        chosen.append((caption, _HALF, diagrams.lmoment_diagram, record))
    if result.diagnostics:
        chosen.append(("A well-mixed chain looks like noise.", WIDE, plots.trace, result, level))
    return [picture(*entry) for entry in chosen]


def fit_page(summary: Summary, recipe: Sequence[tuple[str, str]]) -> str:
    doubts = list(summary.warnings)
    findings = _findings(summary, doubts)
    checks: Table = [
        [f.test, figure(f.statistic, 4), probability(f.pvalue), f.meaning] for f in findings
    ]
    longest = max(200.0, float(np.max(summary.levels.at, initial=0)))
    level = summary.levels.confidence_level
    return render(
        summary.sample,
        "Frequency analysis",
        facts=summary.facts(),
        warnings=list(dict.fromkeys(doubts + [f.meaning for f in findings if f.rejects])),
        results=summary.level_table(),
        results_title="Return levels",
        explanation=_explanation(summary),
        main=picture(
            "The fitted law and the observations.",
            WIDE,
            plots.return_levels,
            summary.result,
            level,
            longest,
        ),
        parameters=summary.parameter_table(),
        checks=checks,
        pictures=_pictures(summary),
        recipe=recipe,
    )


def _explanation(summary: Summary) -> str:
    verb = "exceeded" if summary.sample.extreme == "high" else "not reached"
    text = f"The T-year level is {verb} once in T years on average."
    if summary.result.uncertainty == "none":
        return text
    return (
        f"{text} The {summary.percent} limits allow for the size of the sample. They do not allow "
        "for the choice of law, for errors of measurement, or for change in the basin or climate."
    )
