"""Simulated annealing on the list, which sees every rule."""
