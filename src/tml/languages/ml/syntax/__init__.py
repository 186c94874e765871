"""Program text to syntax trees, and back.

`lexer` cuts text into tokens. `parser` reads them by recursive descent, with a file under
`grammar/` for each part of the language, into the nodes of `tree`. `printer` writes a tree out
afresh, in lines that `layout` breaks. Nothing here knows what a name means or what type it has.
"""
