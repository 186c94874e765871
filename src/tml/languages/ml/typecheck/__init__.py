"""Hindley-Milner inference with levels, and the checks of matches for missing and dead cases.

`types` and `unify` know nothing of programs. `declarations`, `expressions`, `patterns` and
`annotations` each check one kind of syntax in a `Context`, which resolves names in an
`Environment`. What they find out is kept with each top-level `Definition`, for the elaborator.
"""
