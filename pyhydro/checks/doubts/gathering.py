"""Gathers the doubts of several samples by kind, so that a hundred stations give one of each."""

from collections.abc import Iterable, Sequence

from pyhydro.base.doubt import Doubt, Remedy, about
from pyhydro.base.messages import counted, listed
from pyhydro.inference.samples import Samples

#: A doubt gives the details of so many members, and the names of so many more.
MOST_DETAILED = 3
MOST_NAMED = 40


def called(samples: Samples, labels: Sequence[str]) -> str:
    """Return the words for some members, such as "station A", "stations A, B" or "summer"."""
    names = listed(labels, MOST_NAMED)
    if samples.axis != "station":
        return names
    return f"station {names}" if len(labels) == 1 else f"stations {names}"


def _shared_remedy(doubts: Iterable[Doubt]) -> Remedy | None:
    """Return the first remedy of these doubts, with its value only if they agree on it."""
    remedied = [doubt for doubt in doubts if doubt.option is not None]
    if not remedied:
        return None
    first = remedied[0]
    agree = all(each.value == first.value for each in remedied if each.option == first.option)
    return Remedy(str(first.option), first.value if agree else None)


def _of_one_kind(samples: Samples, owners: dict[Doubt, list[str]]) -> list[Doubt]:
    """Return one doubt for all these, which have one code. Those of a lone member stay apart."""
    members = list(dict.fromkeys(label for labels in owners.values() for label in labels))
    if len(members) == 1:
        return [about(called(samples, members), doubt) for doubt in owners]
    detailed = list(owners)[:MOST_DETAILED]
    parts = [f"{called(samples, owners[doubt])}: {doubt.removesuffix('.')}" for doubt in detailed]
    further = (label for doubt in list(owners)[MOST_DETAILED:] for label in owners[doubt])
    if others := list(dict.fromkeys(further)):
        parts.append(
            f"A doubt of the same kind holds for {counted(len(others), samples.axis)} besides: "
            f"{listed(others, MOST_NAMED)}. A fit of each alone gives the details"
        )
    code = next(iter(owners)).code
    return [Doubt(code, ". ".join(parts), _shared_remedy(owners))]


def gathered(samples: Samples, doubts: Iterable[Iterable[Doubt]]) -> list[Doubt]:
    """Return one doubt of each kind that names its members, from the doubts of each member.

    A doubt that every one of several members has in the same words needs no names.
    """
    owners: dict[Doubt, list[str]] = {}
    for label, of_member in zip(samples.labels, doubts, strict=True):
        for doubt in dict.fromkeys(of_member):
            owners.setdefault(doubt, []).append(label)
    shared = []
    by_code: dict[str, dict[Doubt, list[str]]] = {}
    for doubt, labels in owners.items():
        if len(labels) == len(samples) > 1:
            shared.append(doubt)
        else:
            by_code.setdefault(doubt.code, {})[doubt] = labels
    return [*shared, *(each for kind in by_code.values() for each in _of_one_kind(samples, kind))]
