"""Compiled search steps: arrays in, arrays out, no allocation."""
