"""From checked programs to core terms, and back to the programs that slice files hold.

A `Scope` is what some declarations have bound. For an expression in it, a `Unit` gathers the
definitions that it uses, the library's too, into one term whose free variables are the inputs.
`elaborate` and `matching` make the terms, and `excerpt` the unit's program with no data in it.
"""
