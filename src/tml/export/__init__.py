"""A run's provenance as a graph, written as PROV-JSON, PROV-N or DOT.

`building` makes the `graph` of a trace: `needs` finds which parts of the result need each part of
the input, `operations` reads their formulas, and `influences` gathers the cells that only steered
into shared collections. `w3c` and `dot` write it out.
"""
