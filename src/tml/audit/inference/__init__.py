"""Judges hidden `cells` by an annotated result. `findings` runs the stages; `report` words them.

A cell is determined if the result copies it, or if it follows from the formulas: `graph` reads
them, and `deduction` undoes operations (`inverses`, `dates`) and solves linear `equations`. The
rest falls into independent `groups`, for the `solver` (`encoding`, `smtlib`, `z3_process`).

A cell is safe only if one of the `reruns` changes it and publishes the same. `trials` and the
solver suggest the changes, so a fault in them can leave a cell undecided, but never make it safe.
"""
