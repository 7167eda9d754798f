"""Test vectors as CSV, for those who check an implementation in another language."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from pyhydro.analyses.verify.candidates import CANDIDATES
from pyhydro.analyses.verify.vectors import vectors_of
from pyhydro.base.errors import DataError
from pyhydro.base.version import __version__
from pyhydro.distributions.registry import all_laws
from pyhydro.inference.sample import prepare
from pyhydro.inference.statistics import statistics_of
from pyhydro.reading.examples import example
from pyhydro.report import files
from pyhydro.report.formatting import csv_of

_RECORDS = ("nile", "ocmulgee", "portpirie")
_PERIODS = np.array([2, 10, 100, 1000])
_README = f"""Test vectors from pyhydro {__version__}

distribution-NAME.csv  For each set of parameters and each probability of non-exceedance: the
                       quantile x, and the density and both tails at that x. In the GEV, the GPD
                       and the generalised logistic, a negative shape is a heavy upper tail. The
                       parameters of the log-normal and log-Pearson III are of natural logarithms.
samples.csv            Three records, by year.
statistics.csv         Their moments and L-moments.
fits.csv               Each record by each method, with the parameters and the return levels in
                       the upper tail. A row whose tolerance is not zero comes from a search or a
                       printed table, and another program may differ by about that much.
"""


def _fits(name: str) -> Iterator[dict[str, Any]]:
    sample = prepare(example(name))
    every = dict.fromkeys(parameter for each in CANDIDATES for parameter in each.law.parameters)
    for candidate in CANDIDATES:
        params = candidate.fitted(sample, sample.batch)
        if np.isfinite(params).all():
            (levels,) = candidate.quantile(1 / _PERIODS, True, params).tolist()
            yield {
                "record": name,
                "distribution": candidate.law.name,
                "method": candidate.method,
                "source": candidate.source,
                "bound": candidate.bound,
                "tolerance": candidate.estimator.slack,
                **every,
                **dict(zip(candidate.law.parameters, params[0].tolist(), strict=True)),
                **{
                    f"level_{period}": level for period, level in zip(_PERIODS, levels, strict=True)
                },
            }


def _tables() -> Iterator[tuple[str, list[dict[str, Any]]]]:
    for name, law in all_laws().items():
        yield f"distribution-{name}", vectors_of(law)
    series = {name: example(name).series for name in _RECORDS}
    yield (
        "samples",
        [
            {"record": name, "year": year, "value": value}
            for name, own in series.items()
            for year, value in own.items()
        ],
    )
    yield (
        "statistics",
        [{"record": name} | statistics_of(own.to_numpy()) for name, own in series.items()],
    )
    yield "fits", [row for name in _RECORDS for row in _fits(name)]


def export(folder: Path) -> int:
    """Gives the number of files. The folder is made, and must not hold any of them yet."""
    texts = {f"{name}.csv": csv_of(rows) + "\n" for name, rows in _tables()} | {
        "README.txt": _README
    }
    if taken := next((name for name in texts if os.path.lexists(folder / name)), None):
        raise DataError(f"{folder / taken} exists, and will not be overwritten; give a new folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DataError(f"cannot make the folder {folder}: {error.strerror}") from error
    files.write_together({folder / name: text for name, text in texts.items()}, ())
    return len(texts)
