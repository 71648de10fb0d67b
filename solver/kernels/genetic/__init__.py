"""Crossover and mutation, for both methods."""
