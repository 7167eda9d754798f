"""How the values of a sample came to be known. An analysis declares which ways it accepts."""

from enum import StrEnum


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
