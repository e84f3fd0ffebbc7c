"""The exact half: numbers, builders, separation, classes, and the table of standings."""
