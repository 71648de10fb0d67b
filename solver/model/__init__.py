"""The shop, its schedules and the checker: plain typed data, no numba."""
