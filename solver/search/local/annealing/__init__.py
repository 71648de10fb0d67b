"""The climb that works under every rule."""
