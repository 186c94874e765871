"""Questions about a run. The answers are data; `reports` puts them into words.

Start at `trace`: a program with its inputs, either of which may have holes. It runs on the machine
when first asked, and every question is answered from the tape.

    load_inputs, literals, inputs, recording, failures    making the run
    paths, selection, patterns                            which part of a value is meant
    views, extraction, formulas                           where, expression, dependency, and others
    why, impact                                           the cells behind a figure, and the reverse
    rows, steering                                        its rows; the tests that looked at a cell
    slices, same_file                                     disclosure and obfuscation
    replay                                                the same branches on another input
    trees                                                 the trace as the paper has it
"""
