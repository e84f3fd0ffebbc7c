"""Orders of events, their programs, and the search for the transitions between them."""
