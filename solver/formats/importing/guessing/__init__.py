"""Proposes a reading of a file, and asks where it cannot tell."""
