"""The options of the tests that compare the years of a daily record."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.analyses.options.option import About


@dataclass
class ClassOptions:
    TITLE: ClassVar = "The tests of the years"

    classes: Annotated[str, About("A number of equal classes, or their edges.", "N|A,B,...")] = "20"
    side: Annotated[str, About("two-sided, decrease (the paper's G+) or increase.")] = "two-sided"
    regroup: Annotated[
        str, About("For chi-square, merge all thin classes, or the extremes only, as in 1986.")
    ] = "thin"
    from_classes: Annotated[bool, About("Take every statistic from the class table.")] = False
