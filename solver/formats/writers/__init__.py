"""From shops and tables to files."""
