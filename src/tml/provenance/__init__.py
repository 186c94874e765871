"""Questions about a run: views, `why`, `impact`, slices and replay.

A `trace.Trace` is a program with its inputs, either of which may have holes; it runs on the
machine when first asked. `paths` and `patterns` say which part of a value a question is about.
Every other module answers one question from the tape.
"""
