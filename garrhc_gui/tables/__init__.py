"""The spreadsheet-like editors of a shop."""
