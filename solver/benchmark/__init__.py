"""Generated shops, the benchmark runner and its statistics."""
