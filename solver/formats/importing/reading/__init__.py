"""Applies a reading to the rows of a file. What the reading leaves open goes to a `Guesser`."""
