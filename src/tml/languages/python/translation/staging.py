"""The comprehension whose element runs on a cluster's workers, as each side has it.

Both sides translate the element, so that they know the same of the program as one process does.
"""

from __future__ import annotations

import ast
from collections.abc import Callable

from tml.core import tables
from tml.core.stages import DONE, UNDONE
from tml.core.terms import Con, Const, Field, Record, Var
from tml.languages.python.globs import joined
from tml.languages.python.lowering.statements import Branch, Fail, Name
from tml.languages.python.options import GIVEN
from tml.languages.python.scopes import Comprehension
from tml.languages.python.translation.builder import NOTHING, Catch, Value
from tml.languages.python.translation.loops import Loops

_ONCE = "on a cluster, this comprehension must run just once"


class Staging(Loops):
    def collected(self, node: Comprehension) -> Value:
        stage = self.program.options.stage
        if stage is None or node is not stage.node or not isinstance(node, ast.ListComp):
            return super().collected(node)
        if self.loops:
            return self.unsupported(node, _ONCE, "Move it out of the loop.")
        given = self.read(self.program.input(GIVEN))._replace(place=None)
        position = self._positions(node, stage.input)
        return (self._on_worker if stage.is_each else self._at_home)(node, given, position)

    def _positions(self, node: ast.ListComp, name: str) -> Callable[[], Value]:
        """What it gives writes the finding of this round's file."""
        files = self.program.files
        globs = [file.glob for file in files.read.values() if file.name == name and file.glob]
        if not globs:
            return self.counter(self.constant(0), 1)

        def position() -> Value:
            path = self.library("_path_text", self._item(node))
            names = Value(Const(joined(files.matches[globs[0]], True)), "str")
            return self.library("_file_position", names, path)

        return position

    def _item(self, node: ast.ListComp) -> Value:
        target = node.generators[0].target
        assert isinstance(target, ast.Name)
        variable = self.program.own(self.module.inner(node), target.id)
        assert isinstance(variable, Name)
        return self.read(variable, False)._replace(place=None)

    def _element(self, node: ast.ListComp) -> Value:
        """Refuses one that does anything but give its value."""
        start, leaving = self.time, Catch(self.catchable(), self.name())
        result = self.name()

        def evaluate() -> None:
            with self.guarded(leaving):
                self.set(result, self.value(node.elt).term)

        self.set(result, NOTHING.term)
        self.block(leaving.label, evaluate)
        scopes = [self.module.inner(n) for n in ast.walk(node.elt) if isinstance(n, Comprehension)]
        own = {self.program.own(scope, text) for scope in scopes for text in scope.sites}
        changed = [name for name, time in self.written.items() if time > start and name not in own]
        if changed:
            named = [name.name for name in changed if name.is_users]
            what = f"change {named[0]}" if named else "print, write or change something shared"
            hint = "Have it only give back a result, and do the rest afterwards."
            self.unsupported(node.elt, f"this may {what}, so it cannot run on a cluster", hint)
        elif leaving.arrived and not self.program.options.shows_all:
            message = (
                "this may exit, or raise what is caught outside it, so it cannot run on a cluster"
            )
            self.unsupported(node.elt, message, "Catch it inside, or let it end the run.")
        return Value(Var(result))

    def _on_worker(self, node: ast.ListComp, given: Value, position: Callable[[], Value]) -> Value:
        """Goes through the whole loop, as the marks for rows are made at the end of each round."""
        mine, outcome = self.kept(Field("1", given.term), "int"), self.name()
        self.set(outcome, Con(UNDONE, (mine.term,)))

        def work() -> None:
            newest = self.access(tables.ARRAY)
            item = self._item(node).term
            made = self.kept(Record(("1", "2", "3"), (newest.term, self._element(node).term, item)))
            self.set(outcome, Con(DONE, (made.term,)))

        def element() -> Value:
            self.branch(self.plain("==", position(), mine), work)
            return NOTHING

        whole = self.list_from(node, element)
        self.emit(Fail(Var(outcome)))
        return whole

    def _at_home(self, node: ast.ListComp, given: Value, position: Callable[[], Value]) -> Value:
        self.branch(self.access(tables.IS_CURRENT, given), tuple, lambda: self.refuse(_ONCE))
        outcomes = self.access(tables.PUSH, given, NOTHING)

        def element() -> Value:
            result = self.name()

            def take() -> None:
                outcome = self.library("_present", self.access(tables.ITEM, outcomes, position()))
                done = DONE, lambda value: self.set(result, value.term)
                self.match(outcome, [done], lambda: self._undone(outcome))

            unused = self.gathered(lambda: self.set(result, self._element(node).term))
            self.emit(Branch(Const(False), None, [unused, self.gathered(take)], None))
            return Value(Var(result))

        return self.list_from(node, element)

    def _undone(self, outcome: Value) -> None:
        if self.program.options.shows_all:  # the script ends here, with what it has printed
            self.raise_new("BaseException")
        else:
            self.emit(Fail(outcome.term))
