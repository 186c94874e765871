"""The executable specification: "A Core Calculus for Provenance" (Acar, Ahmed, Cheney, Perera).

Plain, slow, recursive Python over the core terms, with explicit trace trees: a file for each
figure, and a `match` arm for each rule, in the paper's order. Pairs are n-ary records here and
injections n-ary constructors, so rules that differ only in `fst` or `snd`, `inl` or `inr` are one.
It shares only the terms and the primitives with the product, and is not shipped.

    values, traces, types                          syntax
    evaluation, replay, primitives                 dynamic semantics
    tables, raising, sums                          what that gains beyond the paper
    term_typing, value_typing, trace_typing        static semantics, solved by `unification`
    annotated, paths, extraction, views            provenance views
    recomputation, equal_except_at                 what makes the views correct
    patterns, equal_modulo                         the pattern lattice
    disclosure, witness, obfuscation               the two slicers
    rows                                           the rows in a figure, which the paper lacks
    generate/, show                                random well-typed programs, and their text
"""
