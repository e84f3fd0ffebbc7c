"""The version of glvar."""

__version__ = "0.3.1"
