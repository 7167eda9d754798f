"""Gathers the rows of the contract from their files."""

from contract import advice_rows, input_rows, option_rows, rows

__all__ = ["advice_rows", "cases_of", "input_rows", "is_exempt", "option_rows"]

cases_of = rows.cases_of
is_exempt = rows.is_exempt
