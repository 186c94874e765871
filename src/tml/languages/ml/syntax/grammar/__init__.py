"""The grammar, a file for each part. Each part's class extends that of the part before.

In order: `cursor`, `types`, `patterns`, `atoms`, `expressions`, `bindings`, `declarations`.
`slips` holds what to tell someone who wrote another language's syntax.
"""
