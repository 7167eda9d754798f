"""The version. A test keeps it equal to that of meson.build."""

__version__ = "0.1.0"
