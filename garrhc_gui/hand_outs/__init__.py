"""Pictures, pages and print, for the window and for the command line."""
