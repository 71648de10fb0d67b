"""The order of one machine's work, where changeovers depend on it."""
