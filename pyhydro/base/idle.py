"""The note that an option which was given changes nothing."""

from pyhydro.base.doubt import Note
from pyhydro.base.wording import named


def idle_notes(reason: str, **is_given: object) -> list[str]:
    """Return a note for each of these options that was given, with the reason that it is idle.

    The `reason` is a clause, such as "No value is zero".
    """
    return [
        Note("idle_option", f"{reason}, so {named(name)} changes nothing.")
        for name, given in is_given.items()
        if given
    ]
