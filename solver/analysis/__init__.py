"""What can be said about a shop or a schedule: bounds, loads, causes."""
