"""Ordering one machine's work for fewer changeovers."""
