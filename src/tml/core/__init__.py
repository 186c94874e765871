"""The calculus, and what a source language must give to run on it.

`terms` are its expressions, over `scalars`, `constructors` and `primitives`. `shapes` describe
data. `language` has the interfaces by which the layers above use any language.
"""
