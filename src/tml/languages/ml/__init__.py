"""Transparent ML: the pure core of Standard ML, with inputs and labels.

syntax, typecheck, lowering    from text to a core term
library                        the editions of the library, in TML
declared, unit                 what a program has declared; an expression with all that it uses
scope, language                the units of a program; ML behind the core's interfaces
slicing, writing               the program in a slice file; values and traces as text
"""
