"""What heads a report."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.framework.options.option import About, Control, Fold

_OF_ONE_SITE = Control(fold=Fold.REPORT)
_LASTING = Control(fold=Fold.REPORT, lasting=True)


@dataclass
class CoverOptions:
    TITLE: ClassVar = "The heading of the report"

    project: Annotated[str | None, About("The name of the project.", page=_LASTING)] = None
    site: Annotated[str | None, About("The name of the site.", page=_OF_ONE_SITE)] = None
    author: Annotated[str | None, About("Who made the study.", page=_LASTING)] = None
