"""The words that the public functions' arguments take, for editors and type checkers.

The functions themselves take them in any case.
"""

from typing import Literal, TypeAlias

Tail: TypeAlias = Literal["high", "low"]
#: The last two are other spellings of "ml" and "bayes".
EstimationMethod: TypeAlias = Literal["mom", "lmom", "ml", "bayes", "mle", "bay"]
#: The last two are HYDRO 3's spellings of "normal" and "bayes".
UncertaintyMethod: TypeAlias = Literal[
    "auto", "none", "boot", "pboot", "normal", "bayes", "pivotal", "profile", "ml", "bay"
]
Convention: TypeAlias = Literal["hydro3", "exact"]
