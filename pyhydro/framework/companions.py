"""How an analysis may stand beside others on the page, which knows none of them by name."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyhydro.report.document import Document


@dataclass(frozen=True, eq=False)
class Alternative:
    """Its main table is shown under another analysis's result, for the same sample."""

    #: The names of the analyses that it is shown under.
    under: tuple[str, ...]
    title: str
    #: It goes before the cause, where there is no table.
    failure: str
    #: The options that it takes from the other analysis.
    shared: tuple[str, ...]
    #: Its options while the page is quick; and the key and label of the tick that drops them.
    quick: Mapping[str, object]
    slower_key: str
    slower_label: str
    #: The codes of its doubts that bear on the other analysis's answer too.
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Adviser:
    """It examines how another analysis's sample was taken from the record, and suggests a way."""

    #: Whether it has anything to say of this sample.
    applies: Callable[[object], bool]
    #: The groups of options that it takes from the other analysis.
    groups: tuple[type, ...]
    #: It goes before the cause, where there is no advice.
    failure: str
    #: From its document to the page's choices that follow its advice; and the label of that link.
    suggestion: Callable[[Document], dict[str, str]]
    label: str
