"""Edits of a shop that its other tables must follow. Each takes a shop and returns another."""
