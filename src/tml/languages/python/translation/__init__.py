"""From Python's syntax to the imperative form.

One translator is built in layers, a file each: builder, heap, places, sharing, calls, members,
operators, texts, loops, intrinsics, invocations, expressions, assignments, exceptions, matching,
definitions and statements. `compilation` runs it on each function that is used, again and again
until what it knows of the functions' effects stops growing.
"""
