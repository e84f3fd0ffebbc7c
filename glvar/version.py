"""The version of glvar."""

__version__ = "0.6.0"
