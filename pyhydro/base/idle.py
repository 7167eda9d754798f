"""The note that an option which was given changes nothing."""

from pyhydro.base.doubt import Note
from pyhydro.base.wording import named


def idle_note(name: str, reason: str) -> str:
    """Return the note that this option changes nothing, for a reason such as "no value is zero"."""
    return Note(
        "idle_option", f"{reason[0].upper()}{reason[1:]}, so {named(name)} changes nothing."
    )


def idle_notes(reason: str, **is_given: object) -> list[str]:
    """Return that note for each of these options that was given."""
    return [idle_note(name, reason) for name, given in is_given.items() if given]
