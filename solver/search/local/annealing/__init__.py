"""The local search that works under every rule."""
