"""Building a schedule from the present on, with only a window of it annealed at a time."""
