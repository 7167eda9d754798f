"""The five papers, and the names by which each may be asked for."""

import unicodedata
from typing import NamedTuple

from pyhydro.base.errors import DataError


class Paper(NamedTuple):
    """A paper's name at the command line, its citation, and its other names."""

    name: str
    cited: str
    aliases: tuple[str, ...]


BOBEE_BOUCHER = Paper("bobee-boucher", "Bobée and Boucher 1979", ("bobee", "boucher", "itco"))
LAUMON = Paper("laumon", "Laumon et al. 1985", ("q",))
BRUNET_MORET = Paper("brunet-moret", "Brunet-Moret", ("brunet", "orstom"))
DER_MEGREDITCHIAN = Paper(
    "der-megreditchian", "Der Megreditchian 1986", ("megreditchian", "homogk")
)
RENARD = Paper("renard", "Renard 2016", ("hydro3",))
PAPERS = (BOBEE_BOUCHER, LAUMON, BRUNET_MORET, DER_MEGREDITCHIAN, RENARD)


def _spelling(name: str) -> str:
    decomposed = unicodedata.normalize("NFKD", name.lower())
    return "".join(letter for letter in decomposed if letter.isalnum())


def find_paper(name: object) -> Paper:
    """Return the paper of this author or program, whatever the case, accents and hyphens."""
    for paper in PAPERS:
        year = "".join(filter(str.isdigit, paper.cited))
        names = (paper.name, paper.name + year, paper.cited, *paper.aliases)
        if _spelling(str(name)) in map(_spelling, names):
            return paper
    known = ", ".join(f"{paper.name} (or {paper.aliases[-1]})" for paper in PAPERS)
    raise DataError(f"there is no paper {name!r:.60}; choose from {known}")
