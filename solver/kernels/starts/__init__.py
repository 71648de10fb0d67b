"""Greedy schedules."""
