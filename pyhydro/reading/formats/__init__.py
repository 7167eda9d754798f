"""A file for each agency's format."""
