"""The exact half: numbers, builders, mending, separation, classes, and the table of standings."""
