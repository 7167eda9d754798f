"""Errors, messages, checks of arguments, blocks of work, and the extension."""
