"""The open project, its undo history and its safety on disk."""
