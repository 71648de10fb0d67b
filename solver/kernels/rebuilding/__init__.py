"""Ruin and recreate, on the disjunctive graph."""
