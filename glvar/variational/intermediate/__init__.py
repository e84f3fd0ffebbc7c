"""Intermediate dimensions: the path that is hardest to cover. See docs/intermediate.md."""
