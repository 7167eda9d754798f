"""Gathers the rows of the contract from their files."""

from contract import advice_rows, input_rows, member_rows, option_rows
from contract.rows import cases_of, is_exempt, marks_of

__all__ = [
    "advice_rows",
    "cases_of",
    "input_rows",
    "is_exempt",
    "marks_of",
    "member_rows",
    "option_rows",
]
