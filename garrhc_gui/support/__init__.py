"""Appearance, wording, small widgets and long work: what every view may use."""
