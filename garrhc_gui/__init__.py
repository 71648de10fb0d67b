"""The window and the command line. Nothing in here is a public Python interface."""
