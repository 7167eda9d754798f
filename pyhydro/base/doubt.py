"""A reason to doubt an answer, as a value. Code asks for its code, and never for its words."""

from __future__ import annotations

from typing import Any, NamedTuple

from pyhydro.base.wording import option

#: The code of a note from `caveat`.
CAVEAT = "caveat"


class Remedy(NamedTuple):
    """The option that settles a doubt, and the value to give it where that is known."""

    option: str
    value: object = None

    def __str__(self) -> str:
        """In the words of the face that is running."""
        return option(self.option, self.value)


class Note(str):
    """A sentence with a code, for a note that some analyses treat apart."""

    code: str

    def __new__(cls, code: str, text: str) -> Note:
        note = super().__new__(cls, text)
        note.code = code
        return note

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.code, str(self)


class Doubt(Note):
    """A reason to doubt an answer. It is a `str`, whose wording may change between releases.

    Attributes
    ----------
    code : str
        The kind of doubt, such as "wild_value". It does not change.
    option : str or None
        The argument that remedies it, if one does.
    value
        What to give that argument, or None if that is for you to choose.
    """

    __module__ = "pyhydro"

    option: str | None
    value: object

    def __new__(cls, code: str, text: str, remedy: Remedy | None = None) -> Doubt:
        doubt = str.__new__(cls, text)
        doubt.code = str(code)
        doubt.option = remedy.option if remedy else None
        doubt.value = remedy.value if remedy else None
        return doubt


def caveat(text: str) -> Note:
    """Return a note on how to read the figures, which the text of a summary has too."""
    return Note(CAVEAT, text)


def code_of(note: str) -> str | None:
    return note.code if isinstance(note, Note) else None


def reworded(doubt: Doubt, text: str) -> Doubt:
    """Return the same doubt, with its code and its remedy, in other words."""
    remedy = None if doubt.option is None else Remedy(doubt.option, doubt.value)
    return Doubt(doubt.code, text, remedy)


def about(subject: str, doubt: Doubt) -> Doubt:
    """Return the same doubt, of one station or distribution among several."""
    return reworded(doubt, f"{subject}: {doubt}")


def plain_data(doubt: Doubt) -> dict[str, object]:
    return {"code": doubt.code, "text": str(doubt), "option": doubt.option, "value": doubt.value}
