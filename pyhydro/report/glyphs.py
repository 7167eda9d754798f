"""Puts a box for each character of a figure that its fonts lack.

Matplotlib would draw a box too, but with a warning, and only the process's filters can stop that.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure
    from matplotlib.font_manager import FontProperties

_BOX = "\N{WHITE SQUARE}"


def _drawable(text: str, properties: FontProperties) -> str:
    """Return the text with a box for each character that none of its families of fonts has."""
    from matplotlib.font_manager import findfont, get_font

    if text.isascii() and text.isprintable():
        return text
    fonts = []
    for family in properties.get_family():
        of_family = properties.copy()
        of_family.set_family(family)
        fonts.append(get_font(findfont(of_family)))

    def is_known(character: str) -> bool:
        return character == "\n" or any(font.get_char_index(ord(character)) for font in fonts)

    box = _BOX if is_known(_BOX) else "?"
    return "".join(character if is_known(character) else box for character in text)


def _replace_in_ticks(axis: Axis) -> None:
    """Give an axis labels that can be drawn. Its formatter writes them anew at each drawing."""
    from matplotlib.ticker import FuncFormatter

    places = list(axis.get_majorticklocs())
    labels = axis.get_major_formatter().format_ticks(places)
    properties = axis.get_major_ticks(1)[0].label1.get_fontproperties()
    drawable = [_drawable(label, properties) for label in labels]
    if drawable != labels:
        by_place = dict(zip(places, drawable, strict=True))
        axis.set_major_formatter(FuncFormatter(lambda place, _: by_place.get(place, "")))


def replace_missing_glyphs(figure: Figure) -> None:
    """Change every text of the figure to one that its fonts can draw."""
    from matplotlib.text import Text

    for ax in figure.axes:
        _replace_in_ticks(ax.xaxis)
        _replace_in_ticks(ax.yaxis)
    for text in figure.findobj(Text):
        text.set_text(_drawable(text.get_text(), text.get_fontproperties()))
