"""The machine that runs core terms, and the tape that it leaves.

Its state is a program counter, a stack of frames, and a file of slots. A slot holds a value and
the number of the step that produced it: 0 for none, the first numbers for the parts of the input,
and after them one for each entry on the tape. An entry names its place in the code and the two
steps that it used. A test or call whose result is not known yet waits on a stack of pending
entries, so the tape is the trace in post-order and every question about a run is a loop over it.

`compiler` turns terms into `instructions`, with `analysis`, `codegen` and `frames`. `loop` runs
them on a `state`, and leaves primitives to `calls` and tables to `access`. `sweeps`, `walks` and
`parts` are the loops over tapes, values and inputs. `costs` counts work on large data as steps.
`marks` and `lineage` record and find a figure's rows, and `steering` the tests that looked at a
cell.
Cython compiles each module that has a `.pxd` file of C types; without a C compiler the same source
runs as it is.
"""
