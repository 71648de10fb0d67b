"""Tabu search on the disjunctive graph, for the makespan and for lateness."""
