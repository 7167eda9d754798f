"""The version. A test keeps it equal to those of meson.build, CITATION.cff and the manual."""

__version__ = "0.2.0"
