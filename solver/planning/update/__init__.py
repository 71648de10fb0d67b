"""Brings a project up to date from a newer export. `updating.update_from` is the way in."""
