"""A file for each public analysis and its result."""
