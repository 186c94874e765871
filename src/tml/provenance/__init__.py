"""Questions about a run: views, `why`, `impact`, slices and replay.

Start at `trace`: a program with its inputs, either of which may have holes. It runs on the machine
when first asked, and every question is answered from the tape.

    input_values, literals, inputs, recording, failures    making the run
    paths, selection, patterns                       which part of a value is meant
    views, extraction, formulas                      where, expression, dependency and users' views
    why, why_html, impact, summary                   the cells behind a figure, in words
    slices, same_file                                disclosure and obfuscation
    replay                                           the same branches on another input
    trees, steps, step_places, program_slice         the paper's trace and program, written out
"""
