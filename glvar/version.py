"""The version of glvar."""

__version__ = "0.5.1"
