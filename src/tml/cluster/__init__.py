"""Runs a program's work on each of many files on Dask workers, and asks them about it later.

No tape travels. A file's result comes back with a number for each step that it mentions, and those
are inputs to the rest of the run, here. A sweep that reaches them goes on in the worker, which
traces its file again. All that is sent either way is plain data: see `messages`.
"""
