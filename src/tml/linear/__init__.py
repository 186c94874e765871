"""Which unknowns a set of linear equations fixes, and from which figures.

It knows nothing of programs or runs: an unknown is any hashable object. `elimination` solves,
`facts` records what each answer rests on, and `decimals` is the arithmetic for reals.
"""
