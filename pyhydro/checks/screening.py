"""Runs the checks that suit a record, and says in words what each one means."""

import warnings
from typing import NamedTuple

from pyhydro.base.errors import FitWarning
from pyhydro.base.messages import figure
from pyhydro.base.wording import either
from pyhydro.checks.goodness import NAMES, GoodnessOfFit
from pyhydro.checks.homogeneity import Homogeneity
from pyhydro.checks.ranks import MannKendallResult, PettittResult, mann_kendall, pettitt
from pyhydro.records import time
from pyhydro.records.record import Record

LEVEL = 0.05


class Finding(NamedTuple):
    test: str
    statistic: float
    pvalue: float
    meaning: str

    @property
    def rejects(self) -> bool:
        return self.pvalue < LEVEL


def rank_tests(record: Record) -> tuple[MannKendallResult, PettittResult]:
    """Missing values have been reported by the time a record gets here."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)
        return mann_kendall(record, slope=True, confidence_level=None), pettitt(record)


def stationarity(record: Record) -> list[Finding]:
    trend, change = rank_tests(record)
    unit = f" {record.unit}" if record.unit else ""
    step = "step" if not time.has_time(record.series.index) else "year"
    said = "No trend is detected."
    if trend.pvalue < LEVEL:
        # Where most values are tied, Sen's slope is zero whatever the others do.
        size = f", of {figure(trend.slope, 3)}{unit} a {step}" if trend.slope else ""
        said = (
            f"The sample shows {'a rising' if trend.s > 0 else 'a falling'} trend{size}; one law "
            f"for the whole period may mislead. {either('pyhydro.', 'pyhydro ')}nonstationary fits "
            "one that changes."
        )
    findings = [Finding("Mann-Kendall (trend)", trend.statistic, trend.pvalue, said)]
    said = "No break is detected."
    if change.pvalue < LEVEL:
        values = record.series.dropna().to_numpy()
        later = ""
        if change.year:
            later = either(
                f", record.between({change.year + 1}, None)", f", with --since {change.year + 1}"
            )
        before = values[: change.position].mean()
        after = values[change.position :].mean()
        said = (
            f"The sample shows a break after {change.year or f'value {change.position}'}, where "
            f"its mean goes from {figure(before, 4)} to {figure(after, 4)}{unit}; look for a "
            f"cause, and consider fitting the later part{later}."
        )
    return [*findings, Finding("Pettitt (break)", change.statistic, change.pvalue, said)]


def of_homogeneity(result: Homogeneity) -> list[Finding]:
    pair = result.pairs.loc[result.pairs["scaled"].idxmax()]
    where = f"{pair['first']:.0f} and {pair['second']:.0f}"
    alike = "No difference between the years is detected."
    return [
        Finding(
            f"{name} ({test.method})",
            test.statistic,
            test.pvalue,
            said if test.pvalue < LEVEL else alike,
        )
        for name, test, said in (
            (
                "Der Megreditchian",
                result.der_megreditchian,
                f"Two successive years differ, most of all {where}.",
            ),
            ("Fisz-Chang", result.fisz_chang, "A year differs from all those before it."),
            ("Gikhman-Kiefer", result.gikhman_kiefer, "The years do not all share one law."),
            ("Chi-square", result.chi_square, "The years fill the classes of values differently."),
        )
    ]


def of_goodness(result: GoodnessOfFit) -> Finding:
    said = "The law does not fit the sample; compare others."
    said = said if result.pvalue < LEVEL else "The sample is consistent with the law."
    return Finding(f"{NAMES[result.test]} (fit)", result.statistic, result.pvalue, said)
