"""Seals, which tie a slice to a data set: the seal file, and the salted hash tree.

A `summable` column's leaves are `pedersen` commitments, which `opened_sums` are checked against.
"""
