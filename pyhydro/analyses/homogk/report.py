"""HOMOGK's tables, under today's headings or under the paper's."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from pyhydro.base.messages import figure
from pyhydro.checks.homogeneity import Homogeneity
from pyhydro.checks.k_samples import method_in_words
from pyhydro.checks.ranks import LEVEL
from pyhydro.checks.screening import Finding
from pyhydro.legacy import plot_megreditchian
from pyhydro.report import references as works
from pyhydro.report.document import Document, Picture, Section, Step
from pyhydro.report.formatting import in_form, percent, probability, to_digits, whole_number
from pyhydro.report.tables import AnyColumn, NumberColumn, ReportTable, TextColumn, pvalue_column

if TYPE_CHECKING:
    import pandas as pd

#: The headings of the paper's table 1.
_HEADINGS_1986 = {
    "n": "N",
    "mean": "MOYENNE",
    "sd": "SIGMA",
    "m3": "MU3",
    "m4": "MU4",
    "skewness": "BETA1",
    "kurtosis": "BETA2",
    "entropy": "ENTROPIE",
}
#: By test: its name in the paper's table 3, and that of its statistic.
_TESTS_1986 = {
    "der_megreditchian": ("DER MEGREDITCHIAN", "GK"),
    "fisz_chang": ("FISZ ET CHANG", "GK"),
    "gikhman_kiefer": ("GIKHMAN ET KIEFER", "D2K"),
    "chi_square": ("KHI-DEUX AVEC REGROUPEMENT", "S"),
    "chi_square_unmerged": ("KHI-DEUX SANS REGROUPEMENT", "S"),
}
_SIGNS = {"decrease": " (+)", "increase": " (-)", "two-sided": ""}


class Chart(NamedTuple):
    """Der Megreditchian's one-sided statistic, and its critical values from figure 4, by level."""

    alternative: str
    scaled: float
    critical: dict[float, float]

    @property
    def label(self) -> str:
        """The paper's name for the scaled statistic."""
        return f"SK{_SIGNS[self.alternative]}"


def _table(frame: pd.DataFrame, corner: str, digits: int) -> ReportTable:
    """Return a frame as a table, with its index under the heading `corner`."""
    columns: list[AnyColumn] = [TextColumn(corner, 0)]
    for place, label in enumerate(frame.columns, 1):
        heading = label if isinstance(label, str) else figure(label, 3)
        columns.append(NumberColumn(heading, place, in_form(f".{digits}g")))
    return ReportTable([dict(enumerate(row)) for row in frame.itertuples()], columns)


def _tests_of(result: Homogeneity) -> list[dict[Any, Any]]:
    """Return a row for each test and side, with the paper's label for its statistic."""
    sided = result.sides.reset_index()
    rows: list[dict[Any, Any]] = sided.astype(object).where(sided.notna(), None).to_dict("records")
    for name in ("gikhman_kiefer", "chi_square", "chi_square_unmerged"):
        rows.append({"test": name, "alternative": "two-sided"} | vars(getattr(result, name)))
    return [
        row | {"label": _TESTS_1986[row["test"]][1] + _SIGNS[row["alternative"]]} for row in rows
    ]


def _blank_or_whole(count: float) -> str:
    return whole_number(count) if count >= 0 else ""


def _tests_section(result: Homogeneity, noun: str) -> Section:
    rows = _tests_of(result)
    columns: list[AnyColumn] = [
        TextColumn("Test", "test"),
        TextColumn("Alternative", "alternative"),
        TextColumn("In 1986", "label"),
        NumberColumn("Statistic", "statistic", to_digits(3)),
        NumberColumn("Scaled", "scaled", to_digits(3)),
        NumberColumn("Paper's p", "pvalue_nominal", probability),
        pvalue_column("p-value", rows),
        TextColumn("From", "method", method_in_words),
    ]
    merged = "every thin class" if result.regroup == "thin" else "the extreme classes only"
    aside = (
        f"chi_square merges {merged}. A {noun} is worth {result.effective_size:.0f} independent "
        "values. The paper calls a scaled GK SK. Its p is from its limit distributions, whatever "
        "the sizes and the ties, and for the unmerged χ² has "
        f"{result.chi_square_unmerged.degrees_of_freedom} degrees of freedom."
    )
    return Section("Table 3: the tests", ReportTable(rows, columns), aside)


def _tests_section_1986(result: Homogeneity, noun: str, chart: Chart) -> Section:
    rows = [
        row for row in _tests_of(result) if row["alternative"] in (chart.alternative, "two-sided")
    ]
    for row in rows:
        row["scaled_label"] = row["label"].replace("GK", "SK")
    columns: list[AnyColumn] = [
        TextColumn("TEST", "test", lambda test: _TESTS_1986[test][0]),
        TextColumn("", "label"),
        NumberColumn("Statistic", "statistic", to_digits(3)),
        TextColumn("", "scaled_label"),
        NumberColumn("Scaled", "scaled", to_digits(3)),
        NumberColumn("DDL", "degrees_of_freedom", _blank_or_whole),
        NumberColumn("p-value", "pvalue_nominal", probability),
    ]
    aside = (
        "The p-values are from the paper's limit distributions, of the scaled statistics. It has "
        f"none for the two-sided GK of more than two samples. A {noun} is worth "
        f"{result.effective_size:.0f} independent values. DDL is the degrees of freedom."
    )
    return Section("Table 3: TESTS D'HOMOGENEITE", ReportTable(rows, columns), aside)


def _chart_section(result: Homogeneity, chart: Chart) -> Section:
    rows = [
        {"level": level, "critical": critical, "scaled": chart.scaled}
        for level, critical in chart.critical.items()
    ]
    columns = [
        NumberColumn("Level", "level", percent),
        NumberColumn("Critical value", "critical", in_form(".3f")),
        NumberColumn(chart.label, "scaled", in_form(".3f")),
    ]
    draw = partial(plot_megreditchian, chart.scaled, len(result.samples))
    picture = Picture("The paper's figure 4, with this statistic.", lambda ax: draw(ax=ax))
    aside = "Der Megreditchian's one-sided test rejects where its scaled statistic is the larger."
    return Section("Figure 4: critical values", ReportTable(rows, columns), aside, [picture])


def _sections(result: Homogeneity, noun: str, chart: Chart) -> list[Section]:
    """Return the original's three tables, its results for each pair of samples, and its chart."""
    is_1986 = result.convention == "1986"
    samples = result.samples.rename(columns=_HEADINGS_1986) if is_1986 else result.samples
    tests = _tests_section_1986(result, noun, chart) if is_1986 else _tests_section(result, noun)
    return [
        Section(f"Table 1: each {noun}", _table(samples, noun, 4)),
        Section("Table 2: counts, by each class's upper edge", _table(result.classes, noun, 7)),
        Section("Table 2: relative frequencies", _table(result.frequencies.round(2), noun, 3)),
        Section("Table 2: cumulative frequencies", _table(result.cumulative.round(2), noun, 3)),
        Section(f"Successive {noun}s", _table(result.pairs.set_index("first"), "first", 4)),
        tests,
        _chart_section(result, chart),
    ]


def _answer(result: Homogeneity, findings: list[Finding], noun: str, chart: Chart) -> str:
    differ = sum(finding.rejects for finding in findings)
    verdict = (
        f"At the {LEVEL:.0%} level, {differ or 'none'} of the four tests "
        f"{'find' if differ > 1 else 'finds'} that the {len(result.samples)} {noun}s differ."
    )
    if result.convention is None:
        return verdict
    critical = chart.critical[LEVEL]
    return (
        f"As in 1986, Der Megreditchian's {chart.label} is {chart.scaled:.2f}, which is "
        f"{'above' if chart.scaled > critical else 'not above'} figure 4's critical value of "
        f"{critical:.2f}. {verdict}"
    )


def _method(result: Homogeneity, noun: str) -> Iterator[Step]:
    yield Step(
        f"The {noun}s were compared by the four tests of the program HOMOGK",
        works.DER_MEGREDITCHIAN,
    )
    if result.convention is None:
        yield Step("Where the paper's distributions do not hold, the p-value is by permutation")
    else:
        yield Step("As in the original, the statistics come from the table of classes")


def document(
    result: Homogeneity, findings: list[Finding], name: str | None, noun: str, chart: Chart
) -> Document:
    """Return HOMOGK's tables, with an answer that counts the `findings` that reject."""
    rows = _tests_of(result)
    data = {
        "name": name,
        "tests": rows,
        "samples": result.samples.rename_axis("year").reset_index().to_dict("records"),
        "class_edges": result.classes.columns.tolist(),
        "counts": result.classes.to_numpy().tolist(),
        "pairs": result.pairs.to_dict("records"),
        "effective_size": result.effective_size,
        "regroup": result.regroup,
        "convention": result.convention,
        "critical_values": [
            {"level": level, "critical": critical} for level, critical in chart.critical.items()
        ],
    }
    return Document(
        "HOMOGK",
        name,
        [],
        _sections(result, noun, chart),
        data=data,
        rows=rows,
        answer=_answer(result, findings, noun, chart),
        method=list(_method(result, noun)),
    )
