"""Results that convert to a DataFrame, and display as one in a notebook."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def frame(data: Any, **options: Any) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(data, **options)


class Tabular(ABC):
    @abstractmethod
    def to_frame(self) -> "pd.DataFrame":
        """The result as a table."""

    def _repr_html_(self) -> str:
        table = self.to_frame().to_html(max_rows=60, float_format="{:.5g}".format, na_rep="")
        return f'<div class="tex2jax_ignore mathjax_ignore">{table}</div>'
