"""Solving concave programs and their ratios. Nothing here knows of carpets."""
