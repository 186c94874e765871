"""Slice files: saving one, verifying one, and the seals that tie one to a data set.

A file has a program, partial inputs and a partial result, and no trace: `verification` runs the
program again. `saving` is its inverse, and `document` the JSON between them. A value is written
by `value_text`, and read by `value_reader`.
`hash_tree` is the mathematics of `seals`. `report` says in words what a file reveals.
"""
