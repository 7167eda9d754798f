"""Floods of several seasons, whose annual distribution is the product of theirs."""
