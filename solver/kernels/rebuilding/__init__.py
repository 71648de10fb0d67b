"""Ruin and recreate for the makespan, on the disjunctive graph."""
