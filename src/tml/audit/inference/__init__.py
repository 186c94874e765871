"""Works out hidden cells from an annotated result, as its reader could.

`findings` runs the stages, cheapest first. `copies` finds cells that the result shows outright.
`graph` reads the formulas. `deduction` learns values by undoing operations (`inverses`) and by
solving linear equations (`equations`, `elimination`). What is left falls into independent
`groups`. A cell there is safe if its group is linear, or once `trials` or the SMT `solver` finds
another input with the same figures, which is then checked by running the formulas on it.
The solver gets its `encoding` in `smtlib`, and runs in a `z3_process` that can be stopped.
"""
