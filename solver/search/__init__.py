"""The two methods, their threads, stopping and progress."""
