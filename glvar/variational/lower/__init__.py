"""The lower spectrum: the sparsest square, by linear programs. docs/lower.md derives them."""
