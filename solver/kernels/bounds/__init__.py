"""Easier problems whose answers bound the real one."""
