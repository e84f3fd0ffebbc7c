"""The version of glvar."""

__version__ = "0.2.0"
