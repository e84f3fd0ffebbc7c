"""Fibres, columns, chains and measures in floating point, from which every route starts."""
