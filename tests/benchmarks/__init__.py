"""Measurements for docs/benchmarks.md. Run one with `packaging/launch.py bench NAME`; pytest does not."""
