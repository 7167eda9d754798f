"""Ordinary tables: splitting, numbers and the roles of columns."""
