"""The main window's commands, one subject a file."""
