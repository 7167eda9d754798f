"""A file for each agency's format.

Each has a `NAME`, a quick test of the head in `recognises(source)`, and `read(source, reading)`.
The registry finds every file whose name has no leading underscore. One that is not lines of text
says what it `HOLDS`: see `registry.KnownFormat`.
"""
