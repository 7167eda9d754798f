"""From several stations and a face's options to the outcome of a regional analysis."""

from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import PurePath

from pyhydro.analyses import regional as analysis
from pyhydro.analyses.result import Outcome
from pyhydro.analyses.steps import typed
from pyhydro.analyses.steps.options import Pooling, Sampling
from pyhydro.analyses.steps.sampling import take
from pyhydro.analyses.steps.single import step
from pyhydro.base.errors import DataError
from pyhydro.records.record import Record


def by_name(entries: Iterable[tuple[str, str, Record | DataError]]) -> dict[str, Record]:
    """From each station's file, its name there, and its record. Every station must be readable."""
    found = []
    for file, station, record in entries:
        if isinstance(record, DataError):
            raise record
        found.append((station or PurePath(file).stem, f"{file} {station}".strip(), record))
    uses = Counter(short for short, *_ in found)
    named = {}
    for short, full, record in found:
        if (name := short if uses[short] == 1 else full) in named:
            raise DataError(f"{name} is given twice")
        named[name] = record
    return named


@step
def regional(
    records: dict[str, Record],
    sampling: Sampling,
    pooling: Pooling,
    admit: Callable[[int], None] | None = None,
) -> Outcome:
    """`admit` is told the number of values, and may refuse them."""
    samples = {}
    for name, record in records.items():
        try:
            samples[name] = take(record, sampling)
        except DataError as error:
            raise DataError(f"station {name}: {error}") from error
    if admit:
        admit(sum(map(len, samples.values())))
    summary = analysis.regional(samples, pooling.law, pooling.n_sim, pooling.seed)._summary(
        typed.numbers(pooling.return_periods, "return_periods"),
        pooling.confidence_level,
        pooling.correlation,
        pooling.index_flood,
    )
    document = summary.document()
    return Outcome(
        document.text(),
        summary.data(),
        summary.rows(),
        document.notes,
        document.warnings,
        lambda: document,
    )
