"""ITCO's punched cards, format (6I5,5F10.2), and its printed report."""

import math
import re
from typing import NamedTuple

from pyhydro.base.errors import DataError
from pyhydro.legacy._itco import ItcoResult, itco

_POSITIONS = ("(K-0.5)/N (HAZEN)", "K/(N+1) (WEIBULL)", "(K-0.3)/(N+0.4) (CHEGODAYEV)")
_REAL = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[ED]([+-]?\d+)|([+-]\d+))?", re.IGNORECASE)


class Card(NamedTuple):
    line: int
    n: int
    ipe: int
    levels: tuple[int, ...]
    law: tuple[float, ...]


def _field(card: str, line: int, start: int, width: int) -> float:
    """A field of width 5 is an integer. A real without a point has two implied decimals."""
    field = card[start : start + width].ljust(width)
    text = field.strip()
    if not text:
        return 0.0
    where = f"line {line}, columns {start + 1}-{start + width}"
    match = _REAL.fullmatch(text)
    if not match or (width == 5 and not re.fullmatch(r"[+-]?\d+", text)):
        kind = "a whole number" if width == 5 else "a number"
        raise DataError(f"{where}: {text!r} is not {kind}; the format is (6I5,5F10.2)")
    if field.endswith(" ") and "." not in text and float(match[1]):
        raise DataError(
            f"{where}: {field!r} ends in blanks, which 1979 read as zeros and today's Fortran "
            "ignores; align the number to the right of its field"
        )
    power = int(match[2] or match[3] or 0) - (2 if width == 10 and "." not in text else 0)
    return float(f"{match[1]}e{power}")


def read_deck(text: str) -> tuple[list[Card], int]:
    """The cards up to the blank one, and how many more follow it."""
    cards: list[Card] = []
    lines = text.splitlines()
    for line, card in enumerate(lines, 1):
        n, ipe, count, *levels = (int(_field(card, line, 5 * i, 5)) for i in range(6))
        if n == 0:
            return cards, sum(bool(rest.strip()) for rest in lines[line - 1 :])
        if not 1 <= count <= 3:
            raise DataError(f"line {line}: NIC, the number of levels, is 1 to 3, not {count}")
        if card[80:].strip():
            raise DataError(f"line {line}: a card has 80 columns, but this has more")
        law = tuple(_field(card, line, 30 + 10 * i, 10) for i in range(5))
        cards.append(Card(line, n, ipe, tuple(levels[:count]), law))
    return cards, 0


def as_printed(value: float) -> str:
    """Three decimals, without the leading zero. The original's machine cut its quotients off, so a
    tie fell short and was rounded down, unless it was exact in binary."""
    halves = 2000 * abs(value)
    if halves < 1e9 and round(halves) % 2 and abs(halves - round(halves)) < 1e-9:
        exact = round(halves) % 125 == 0
        value = math.copysign((round(halves) + (1 if exact else -1)) / 2000, value)
    return re.sub(r"^(-?)0\.", r"\1.", f"{value:.3f}")


def _f7(value: float) -> str:
    """Fortran's F7.3, but never overflowing into stars."""
    return as_printed(value).rjust(7)


def run_case(card: Card) -> ItcoResult:
    try:
        return itco(card.n, card.ipe, card.levels, *card.law)
    except DataError as error:
        raise DataError(f"line {card.line}: {error}") from error


def tape(result: ItcoResult) -> str:
    """TAPE1, the file for the plotter: (1X,I4,4F12.4) for each level and rank."""
    return "".join(
        f" {k:4d}" + "".join(re.sub(r"^(-?)0\.", r"\1.", f"{v:.4f}").rjust(12) for v in row) + "\n"
        for lower, upper in zip(result.lower, result.upper, strict=True)
        for k, *row in zip(*result[:3], lower, upper, strict=True)
    )


def print_case(card: Card, result: ItcoResult) -> str:
    """The legend (A.4.2.2) and the tables of the original report, under its headings."""
    law = "    ".join(f"{name}={_f7(v)}" for name, v in zip("ABCDE", card.law, strict=True))
    limit = "DE L INTERVALLE DE CONFIANCE POUR L ORDRE K"
    legend = [
        f"PROBABILITE EMPIRIQUE CHOISIE PK={_POSITIONS[min(max(card.ipe, 0), 2)]}",
        "Z: COURBE THEORIQUE POUR LES PARAMETRES DONNES",
        "Z=-A*(1-F)**B + C*(1-F)**(-D) + E",
        "K: ORDRE DE LA STATISTIQUE (K=1,...,N)",
        "F: FONCTION DE DISTRIBUTION DE LA LOI WAKEBY",
        f"Z(1,K): LIMITE INFERIEURE {limit}",
        f"Z(2,K): LIMITE SUPERIEURE {limit}",
        f"PARAMETRES DE LA DISTRIBUTION: {law}",
        f"TAILLE DE L ECHANTILLON N={card.n:4d}",
    ]
    lines = [f"{'':20}INTERVALLE DE CONFIANCE DE LA DISTRIBUTION WAKEBY", ""]
    lines += [f"     {line}" for line in legend]
    for level, lower, upper in zip(card.levels, result.lower, result.upper, strict=True):
        lines += ["", f"{'':30}NIVEAU DE CONFIANCE:{level:4d}%", ""]
        lines.append(f"{'K':>16}{'PROB. EMP.':>16}{'Z':>10}{'Z(1,K)':>18}{'Z(2,K)':>13}")
        lines += [
            f"{k:16d}{_f7(p):>14}{_f7(z):>14}{_f7(low):>16}{_f7(high):>13}"
            for k, p, z, low, high in zip(*result[:3], lower, upper, strict=True)
        ]
    return "\n".join(lines)
