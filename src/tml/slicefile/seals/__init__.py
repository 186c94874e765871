"""Seals, which tie a slice to a data set: the seal file, and the salted hash tree."""
