"""Syntax trees as documents for `layout`, a file for each part of the language.

In order: `types`, `patterns`, `expressions`, `declarations`. A part is asked for at a level of
precedence, and comes in parentheses if it binds more loosely than that.
"""
