"""The study's results in the manual: a CSV for each analysis, and the one table made from them."""

import itertools
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from pyhydro.framework.registry import analyses
from studies.calibration.rates import Rate
from studies.calibration.scenario import PERIODS, Standing

RESULTS = Path(__file__).resolve().parent / "results"
PAGE = Path(__file__).resolve().parents[3] / "docs/fitting/calibration.md"
_START = "<!-- The table is written by make studies. -->\n"
_HEAD = (
    "| Analysis | Sample | Quantity | Kind | 2 years | 10 years | 100 years | Other | Failed |",
    "|---|---|---|---|--:|--:|--:|--:|--:|",
)


def stored_rates(analysis: str) -> list[Rate]:
    """Return the cells that the last run of an analysis stored."""
    path = RESULTS / f"{analysis}.csv"
    if not path.exists():
        return []
    rates = (Rate(*row) for row in pd.read_csv(path).itertuples(index=False))
    return [rate._replace(standing=Standing(rate.standing)) for rate in rates]


def store_rates(analysis: str, rates: Sequence[Rate]) -> None:
    """Store the cells of an analysis, in place of those that it had."""
    if rates:
        RESULTS.mkdir(exist_ok=True)
        pd.DataFrame(rates).round(2).to_csv(RESULTS / f"{analysis}.csv", index=False)


def _cell(rate: Rate | None) -> str:
    """Return the misses on the two sides, in bold if off the target; or the rate of exceedance."""
    if rate is None:
        return ""
    if math.isnan(rate.below):
        return f"{rate.exceeded:.{2 if rate.exceeded < 5 else 1}f}"
    sides = f"{rate.below:.1f}, {rate.above:.1f}"
    return f"**{sides}**" if rate.misses_target else sides


def table_rows(rates: Iterable[Rate]) -> list[str]:
    """Return a line of Markdown for each quantity of each sample."""
    lines = []
    by_row = itertools.groupby(rates, lambda rate: (rate.analysis, rate.sample, rate.quantity))
    for (analysis, sample, quantity), group in by_row:
        cells = list(group)
        by_period = {rate.return_period: rate for rate in cells}
        timeless = cells[0] if math.isnan(cells[0].return_period) else None
        failed = max(100 * rate.failed / (rate.trials + rate.failed) for rate in cells)
        texts = [
            f"`{analysis}`",
            sample,
            quantity,
            "" if cells[0].standing == Standing.DEFAULT else cells[0].standing,
            *(_cell(by_period.get(period)) for period in PERIODS),
            _cell(timeless),
            f"{failed:.1f}" if failed else "",
        ]
        lines.append(f"| {' | '.join(texts)} |")
    return lines


def page_text() -> str:
    """Return the manual's page, with its table made from the stored cells."""
    prose, _ = PAGE.read_text().split(_START)
    rates = [rate for analysis in analyses() for rate in stored_rates(analysis)]
    return prose + _START + "\n" + "\n".join([*_HEAD, *table_rows(rates)]) + "\n"
