"""The rules, once: when an operation can run, and what a schedule scores."""
