"""How the values of a sample came to be known. An analysis declares which ways it accepts."""

from __future__ import annotations

from collections.abc import Container
from enum import StrEnum
from typing import TYPE_CHECKING

from pyhydro.base.errors import DataError
from pyhydro.base.messages import spans

if TYPE_CHECKING:
    from pyhydro.records.record import Record


class Provenance(StrEnum):
    """One way in which a value came to be known."""

    #: The gauge recorded it.
    MEASURED = "measured"
    #: `extend` estimated it from another gauge. Its size belongs to the sample, but not its year.
    ESTIMATED = "estimated"
    #: It comes from outside the systematic record, with a perception threshold.
    HISTORICAL = "historical"
    #: The agency says that a dam or a town changed it. An analysis that takes it raises a doubt.
    REGULATED = "regulated"


#: What an analysis accepts if it needs the year of each value.
GAUGED = frozenset({Provenance.MEASURED, Provenance.REGULATED})
#: What it accepts if it needs only exact values.
EXACT = GAUGED | {Provenance.ESTIMATED}
ANY_PROVENANCE = frozenset(Provenance)
#: The USGS's qualification codes of regulated and of urban peaks.
REGULATED_CODES = frozenset("6C")


def require_provenance(
    record: Record | None, accepted: Container[Provenance], analysis: str, whose: str = "the record"
) -> None:
    """Refuse a record with estimated years, if the analysis does not accept them."""
    if record is None or not record.estimated or Provenance.ESTIMATED in accepted:
        return
    raise DataError(
        f"{whose} has years that were estimated from another gauge ({spans(record.estimated)}). "
        "They carry the mean and the variance of a longer span, and are not those years' own "
        f"floods, which {analysis} needs; give the gauged years alone, without the extension"
    )
