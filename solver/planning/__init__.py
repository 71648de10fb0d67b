"""Changing a plan that exists: moves, pins and re-planning."""
