"""Closed forms other than Theorem A."""
