"""Splits a generator into routines: one to start it, and one to go on from each `yield`.

Each gives a stream: the end of one, or an item and a closure that gives the rest.
"""

from __future__ import annotations

from tml.core.constructors import CONS, NIL, NONE
from tml.core.terms import Con, Var
from tml.languages.python.lowering.jumps import without_jumps
from tml.languages.python.lowering.liveness import Liveness
from tml.languages.python.lowering.statements import (
    Assign,
    Block,
    Branch,
    Close,
    During,
    Exit,
    Label,
    Loop,
    Name,
    Routine,
    Statement,
    Yield,
    bodies_of,
)
from tml.languages.python.objects import LATER


def split(generator: Routine, protocol: Routine) -> list[Routine]:
    """Rewrites `generator`, whose effects are known, and gives the routines that resume it."""
    resumed = _continuations(generator.body)
    parts = {generator: generator.body, **resumed}
    for routine, body in parts.items():
        done = Label()
        routine.result, routine.exception = generator.result, generator.exception
        routine.writes, routine.throws = generator.writes, generator.throws
        routine.body = [
            Assign(generator.result, Con(NIL, ())),
            Assign(generator.exception, Con(NONE, ())),
            Block(done, _suspending(body, generator, done, protocol)),
        ]
    # A routine captures the variables that are live in it, some only to hand on to the next.
    bodies = {routine: without_jumps(routine) for routine in resumed}
    is_growing = True
    while is_growing:
        is_growing = False
        for routine, body in bodies.items():
            liveness = Liveness()
            used = liveness.names(liveness.of_all(body).uses)
            reads = routine.reads | generator.reads | dict.fromkeys(used)
            is_growing |= len(reads) > len(routine.reads)
            routine.reads = reads
    return list(resumed)


def _continuations(body: list[Statement]) -> dict[Routine, list[Statement]]:
    """For each `yield` in `body`, what is left of `body` after it."""
    found: dict[Routine, list[Statement]] = {}
    for position, statement in enumerate(body):
        if isinstance(statement, Yield):
            found[statement.routine] = body[position + 1 :]
        for inner in bodies_of(statement):
            for routine, rest in _continuations(inner).items():
                match statement:
                    case Block(label):
                        rest = [Block(label, rest)]
                    case Loop(label):
                        rest = [Block(label, [*rest, statement])]
                    case During(elements):
                        rest = [During(elements, rest)]
                found[routine] = rest + body[position + 1 :]
    return found


def _suspending(
    body: list[Statement], generator: Routine, done: Label, protocol: Routine
) -> list[Statement]:
    made: list[Statement] = []
    for statement in body:
        inner = [_suspending(each, generator, done, protocol) for each in bodies_of(statement)]
        match statement:
            case Yield(item, routine):
                closure = Name("rest", generator)
                stream = Con(CONS, (item, Con(LATER, (Var(closure),))))
                ending = Assign(generator.result, stream), Exit(done)
                return [*made, Close(closure, routine, protocol), *ending]
            case Branch(subject, patterns, _, span):
                statement = Branch(subject, patterns, inner, span)
            case Block(label):
                statement = Block(label, inner[0])
            case Loop(label, _, span):
                statement = Loop(label, inner[0], span)
            case During(elements):
                statement = During(elements, inner[0])
        made.append(statement)
    return made
