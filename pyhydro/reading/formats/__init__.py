"""A file for each agency's format, with `recognises(source)` and `read(source, reading)`.

The first is a quick test of the file's head. The registry finds every file whose name has no
leading underscore.
"""
