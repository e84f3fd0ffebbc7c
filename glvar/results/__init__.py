"""The types of results that several routes share."""
