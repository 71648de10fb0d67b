"""Says what a reading left out, and what looks wrong in its result."""
