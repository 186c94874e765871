"""Scripts in slice files: what a slice keeps of one, how that is printed, and how it is read."""
