"""`tml.compile`: a live function, with all that it uses, written out as one script.

The objects in memory are the authority. A function's text is used only if it compiles to the code
that is loaded, a class is written from its members, and data becomes an input.
"""
