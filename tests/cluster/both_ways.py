"""Asks one process and a cluster the same questions."""

import warnings
from pathlib import Path

import tml
from tml.reports.why import explanation_json


def outcome(ask, *arguments):
    try:
        return ask(*arguments)
    except tml.Error as error:
        return isinstance(error, tml.Refused), str(error)


def why(run, at):
    found = run.why(at)
    return str(found), found._repr_html_(), "".join(explanation_json(found))


def lists(run, at):
    found = run.why(at)
    return found.value, found.rows, found.cells, found.shape


def impact(run, of):
    return run.impact(of)


def disclosure(run, at, hide):
    Path("slice.json").unlink(missing_ok=True)
    with warnings.catch_warnings(record=True) as cautions:
        warnings.simplefilter("always", UserWarning)
        run.disclose(at, hide=hide).save("slice.json")
    said = [str(each.message) for each in cautions if each.category is UserWarning]
    return Path("slice.json").read_text(), said


def assert_alike(program, client, questions, **inputs):
    """Gives the answers, or None if the run fails."""
    spread = tml.on_cluster(program, client)
    assert outcome(lambda: spread.evaluate(**inputs)) == outcome(lambda: program.evaluate(**inputs))
    here, there = (outcome(lambda p=each: p.trace(**inputs)) for each in (program, spread))
    if not isinstance(here, tml.Run):
        assert there == here
        return None
    assert there.result == here.result
    answers = []
    for ask, *arguments in questions:
        answers.append(outcome(ask, here, *arguments))
        assert outcome(ask, there, *arguments) == answers[-1], (ask.__name__, arguments)
    return answers
