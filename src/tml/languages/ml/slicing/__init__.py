"""The program in a slice file: how it is cut down, printed, read back and compared."""
