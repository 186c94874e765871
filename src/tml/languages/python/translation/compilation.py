"""Translates each function that a script uses, until all that is known of their effects settles."""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import Any

from tml.core.constructors import Constructor
from tml.errors import Span
from tml.languages.python import objects
from tml.languages.python.failures import Problem
from tml.languages.python.files import Files
from tml.languages.python.lowering.generators import split
from tml.languages.python.lowering.statements import Name
from tml.languages.python.options import HIDDEN, Options
from tml.languages.python.primitives import ATTRIBUTES, EXCEPTIONS, METHODS, raises
from tml.languages.python.scopes import Module
from tml.languages.python.translation.aliases import Aliases
from tml.languages.python.translation.classes import Classes
from tml.languages.python.translation.guesses import Guesses
from tml.languages.python.translation.long_texts import LongTexts
from tml.languages.python.translation.meanings import (
    Capture,
    Class,
    Function,
    Member,
    Parameter,
)
from tml.limits import exceeded, limit

_CHARACTERS_PER_STATEMENT = 5  # so the limit on a program's text also bounds what it grows into
# Objects that many scripts never make, with words that show early that one does.
_SIGNS = {
    objects.SET: ["set"],
    objects.VIEW: ["items", "keys", "values"],
    objects.RANGE: [],
    objects.FROZEN: ["dataclass"],
    objects.FUNCTION: [],
}


class Compilation(Classes):
    """`translate` rewrites a function's body and what is known of it."""

    def __init__(
        self,
        script: Module,
        options: Options,
        files: Files,
        translate: Callable[[Compilation, Function], None],
    ) -> None:
        super().__init__(script, Function("script", [], script, lambda each: each.script_body()))
        self._translate = translate
        self._guesses = {script: Guesses(script, options.multiline)}
        self.start = Function("start", [], script, lambda each: each.start_body())
        self.exit = Name("exit", self.main)  # the SystemExit that ended the script, or None
        self.files = files
        self.options = options
        # All functions that are values are called alike, and so are all the rests of streams.
        self.callables = Function("call", [Parameter("args"), Parameter("named")], script, None)
        self.streams = Function("resume", [], script, None)
        self.members: dict[Function, dict[Function, None]] = {self.callables: {}, self.streams: {}}
        self.inputs: dict[object, Name] = {}
        self.changed: set[Name] = set()  # the variables whose objects may be changed in place
        self.literals: dict[Name, ast.expr] = {}  # the data of the top-level names that are inputs
        self.sources: dict[ast.AST, tuple[Function, Name]] = {}  # of generator expressions
        self.last_caught = "BaseException" if options.shows_all else "SystemExit"
        self._attributes: dict[str, Span | None] = {}
        self.kinds: dict[Name, str | None] = {}
        self.declared: dict[Name, str] = {}
        self.long_texts = LongTexts(script, self.guesses_in(script), METHODS)
        self.argv = Name("argv", self.main)
        self.argv.is_global = True
        self.depth = Name("depth", self.main)  # of the calls of the `recursive` functions
        self.depth.is_global = True
        self.heap = Name("heap", self.main)
        self.heap.is_global = True
        self.has_heap = Aliases(script).need_heap()
        self.recursive: set[Function] = set()
        self.functions: dict[Function, None] = {}
        self._synthetic: dict[object, Function] = {}
        self._askers: dict[str, dict[Function, None]] = {}
        self._holders: dict[str, dict[Member, list[Class]]] = {}
        identifiers = self.guesses_in(script).identifiers
        self._built = {each for each, signs in _SIGNS.items() if not identifiers.isdisjoint(signs)}
        if HIDDEN in identifiers:  # which may be anything
            self._built = set(_SIGNS)
        self._outdated: dict[Function, None] = {}
        self._raised: dict[frozenset[str], frozenset[str]] = {}
        self._busy: set[Function] = set()
        self._room = limit("source") // _CHARACTERS_PER_STATEMENT

    def guesses_in(self, module: Module) -> Guesses:
        if module not in self._guesses:
            self._guesses[module] = Guesses(module)
        return self._guesses[module]

    def spend(self, statements: int) -> None:
        self._room -= statements
        if self._room < 0:
            raise exceeded("source")

    def synthetic(self, key: object, names: str, build: Callable[[Any], None]) -> Function:
        """A function that the translator writes itself, with parameters of these `names`."""
        if key not in self._synthetic:
            signature = [Parameter(name) for name in names.split()]
            self._synthetic[key] = Function("python", signature, self.script, build)
        return self._synthetic[key]

    def input(self, key: object) -> Name:
        if key not in self.inputs:
            self.inputs[key] = Name("input", self.main)
            self.inputs[key].is_global = True
        return self.inputs[key]

    def kind_of(self, name: Name) -> str | None:
        return self.declared.get(name) or self.kinds.get(name)

    def note_kind(self, name: Name, kind: str | None) -> None:
        """Of a variable that has just one assignment. It can only become less certain."""
        if self.kinds.setdefault(name, kind) != kind and self.kinds[name] is not None:
            self.kinds[name] = None
            self._outdated |= {
                f: None for f in self.functions if f is name.owner or name in f.mentions
            }

    def note_attribute(self, name: str, span: Span | None, user: Function) -> None:
        if user.module is self.script:
            self._attributes.setdefault(name, span)

    def _unknown_attributes(self) -> list[Problem]:
        """Those that nothing in the program has. CPython's own objects might."""
        known = {
            *METHODS,
            *ATTRIBUTES,
            "start",
            "stop",
            "step",
            *self.guesses_in(self.script).stored_attributes,
        }
        holders = [
            self.built_in(f"_{each}Methods")
            for each in ["List", "Dict", "Set", "Tuple", "Range", "View", "Str"]
        ]
        for each in [*self.in_use.values(), *holders, self.built_in("_Raised")]:
            assert isinstance(each, Class)
            known |= {name for ancestor in each.ancestors for name in ancestor.members}
            known |= {*each.field_names(), *self.guesses_in(each.module).stored_attributes}
        is_open = (
            self.options.declares_inputs or "setattr" in self.guesses_in(self.script).identifiers
        )
        return [
            Problem(f"the attribute {name} is not supported, or nothing has it", span)
            for name, span in self._attributes.items()
            if name not in known and (not is_open or name.startswith("__"))
        ]

    # Classes

    def use(self, used: Class) -> None:
        if used.name not in self.in_use:
            self.in_use[used.name] = used
            self._holders.clear()
            names = [name for each in used.ancestors for name in each.members]
            for name in ["", *names, *used.field_names()]:
                self._outdated |= self._askers.get(name, {})

    def use_exceptions(self) -> None:
        for name in EXCEPTIONS:
            found = self.exception(name)
            assert found is not None
            self.use(found)

    def classes(self, asker: Function, name: str = "") -> list[Class]:
        """Those in use. `asker` is translated again if one with the member `name` is added."""
        self._askers.setdefault(name, {})[asker] = None
        return list(self.in_use.values())

    def holders(self, asker: Function, name: str) -> dict[Member, list[Class]]:
        self._askers.setdefault(name, {})[asker] = None
        if name not in self._holders:
            self._holders[name] = {}
            for each in self.in_use.values():
                if member := each.member(name):
                    self._holders[name].setdefault(member, []).append(each)
        return self._holders[name]

    def can_exist(self, constructor: Constructor, asker: Function) -> bool:
        """Whether a run may have such an object. If not, the library's code for it is left out."""
        if constructor in _SIGNS and constructor not in self._built:
            self._askers.setdefault(f"<{constructor.name}>", {})[asker] = None
            return False
        return True

    def note_built(self, constructor: Constructor) -> None:
        if constructor in _SIGNS and constructor not in self._built:
            self._built.add(constructor)
            self._outdated |= self._askers.get(f"<{constructor.name}>", {})

    def raised_by(self, primitive: str) -> frozenset[str]:
        if (named := raises(primitive)) not in self._raised:
            self._raised[named] = self.subclasses(set(named)).intersection(EXCEPTIONS)
        return self._raised[named]

    # Effects

    def need(self, callee: Function, caller: Function, caught: frozenset[str]) -> None:
        """Brings what is known of `callee` up to date, as far as recursion allows."""
        if not caught <= callee.caught:
            if not callee.raises.isdisjoint(caught - callee.caught):
                self._outdated[callee] = None
            callee.caught |= caught
        if callee not in self._busy and (not callee.is_begun or callee in self._outdated):
            self._update(callee)
        callee.callers[caller] = None

    def again(self, function: Function) -> None:
        self._outdated[function] = None

    def admit(self, member: Function, protocol: Function) -> None:
        """Lets `member` be the code of a closure."""
        self.members[protocol][member] = None
        protocol.is_begun = True
        self.need(member, protocol, protocol.caught)
        before = _effects(protocol)
        _share(member, protocol)
        _spread_raises(protocol)
        if _effects(protocol) != before:
            self._outdated |= protocol.callers

    def _update(self, function: Function) -> None:
        self._outdated.pop(function, None)
        self.functions[function] = None
        function.is_begun = True
        before = _effects(function)
        self._busy.add(function)
        if function.is_protocol:
            for member in list(self.members[function]):
                self.need(member, function, function.caught)
                _share(member, function)
        else:
            self._translate(self, function)
        self._busy.remove(function)
        _spread_raises(function)
        if _effects(function) != before:
            self._outdated |= function.callers

    def settle(self, *roots: Function) -> None:
        """Translates the script, `roots` and all that they use. Call it just once."""
        for node in list(self.script.parents):
            if isinstance(node, ast.alias | ast.ClassDef | ast.Name):
                self._meet(node)
        self._holders.clear()
        self._outdated |= dict.fromkeys([*roots, self.start, self.main])
        while True:
            while self._outdated:
                self._update(next(reversed(self._outdated)))
            if any(not n.is_log and n not in self.start.writes for n in self.library_variables):
                self.again(self.start)
                continue
            if found := [f for f in self.functions if self._recurses(f)]:
                self.recursive.update(found)
                self._outdated |= dict.fromkeys(found)
                continue
            self._gather_reads()
            cells = [
                name
                for function in self.functions
                for capture in function.captures
                for name in capture.routine.reads
                if self._is_shared(name, function, capture)
            ]
            if not cells:
                break
            for name in dict.fromkeys(cells):
                self._share(name)
            for function in self.functions:
                function.writes = {}
                self._outdated[function] = None
        for function in self.functions:
            self._check_order(function)
            self._check_comparison(function)
            if function.is_generator:
                split(function, self.streams)

    def _recurses(self, function: Function) -> bool:
        """Whether a function of the script's is newly found to be able to call itself."""
        is_written = function.node is not None or function.is_generator
        if function.module is not self.script or not is_written or function in self.recursive:
            return False
        seen, waiting = set(), [function]
        while waiting:
            more = [caller for caller in waiting.pop().callers if caller not in seen]
            seen.update(more)
            waiting += more
        self.spend(len(seen) // 10)
        return function in seen

    def _share(self, name: Name) -> None:
        owner = name.owner
        if name in owner.parameters and isinstance(owner, Function) and owner.node:
            name = Name(name.name, owner)  # a parameter holds the argument itself
            self.fix(owner.module.inner(owner.node), name.name, name)
        name.is_cell = name.is_volatile = True

    def _meet(self, node: ast.alias | ast.ClassDef | ast.Name) -> None:
        """Imports and classes count wherever they are."""
        script = self.script
        if isinstance(node, ast.alias):
            self.imported(node, script)
        elif isinstance(node, ast.ClassDef):
            self.class_at(node, script)
        elif script.scope_of[node] is script.scope and node.id in script.scope.sites:
            is_variable = isinstance(self.static(node, script), Name)
            first = script.scope.sites[node.id][0]
            if not is_variable and getattr(first, "lineno", 0) > node.lineno:
                what = f"this uses {node.id} before it is defined"
                self.refuse(node, script, what, "Move its definition up.")

    def _gather_reads(self) -> None:
        functions = [*self.functions, self.callables, self.streams]
        for function in functions:
            function.reads = function.mentions | function.writes
        is_growing = True
        while is_growing:
            is_growing = False
            for function in reversed(functions):
                more = [name for callee in function.calls for name in callee.reads]
                more += [n for c in function.captures for n in c.routine.reads if not n.is_global]
                members = self.members.get(function, ())
                more += [name for member in members for name in member.reads if name.is_global]
                for name in more:
                    if name.owner is not function and name not in function.reads:
                        function.reads[name] = None
                        is_growing = True
            self.spend(len(functions) // 10)

    def _is_shared(self, name: Name, maker: Function, capture: Capture) -> bool:
        """Whether a closure could tell a copy of the variable from the variable itself."""
        if name.is_global or name.is_cell:
            return False
        if name in capture.routine.writes:
            return True
        if capture.is_brief or name in self.snapshots:
            return False
        assert isinstance(name.owner, Function)
        assignments = name.owner.assignments.get(name, [])
        if name.owner is not maker:
            return len(assignments) > 1 or any(loops for _, loops in assignments)
        around = set(capture.loops)
        return any(time > capture.time or around & set(loops) for time, loops in assignments)

    def _check_order(self, frame: Function) -> None:
        """A call must not reach a function whose `def` has yet to run."""
        seen: set[Function] = set()
        for first, (time, span) in frame.calls.items() if frame.definitions else ():
            waiting = [first]
            while waiting:
                if (callee := waiting.pop()) in seen or callee is frame:
                    continue
                seen.add(callee)
                waiting += callee.calls
                if frame.definitions.get(callee, -1) > time:
                    message = f"this uses {callee.name} before it is defined"
                    self.problems.append(Problem(message, span, "Move its definition up."))

    def _check_comparison(self, function: Function) -> None:
        """We do not sort by the comparisons that CPython makes, so they must leave no trace."""
        is_order = function.module is self.script and function.name in ("__lt__", "__gt__")
        acts = any(name.is_users or name.is_log for name in function.writes)
        if is_order and acts and self.built_in("_sorted_by") in self.functions:
            message = f"{function.name} must not print or change a variable in a script that sorts"
            self.problems.append(Problem(message, function.span, "Sort with a key."))

    def all_problems(self) -> list[Problem]:
        found = [each for function in self.functions for each in function.problems]
        found += self.problems + self.files.problems
        # After a refused import, the attributes of what it would have given mean nothing.
        found += [] if self.problems else self._unknown_attributes()
        return sorted(set(found), key=lambda each: (each.span.start if each.span else 0, each[0]))


def _effects(function: Function) -> tuple[object, ...]:
    return len(function.writes), len(function.changes), function.throws, not function.returned


def _spread_raises(function: Function) -> None:
    """Its callers' code stays the same, unless it now hands them an exception."""
    waiting = [function]
    while waiting:
        callee = waiting.pop()
        for caller in callee.callers:
            if not callee.raises <= caller.raises:
                caller.raises |= callee.raises
                waiting.append(caller)


def _share(member: Function, protocol: Function) -> None:
    protocol.writes |= {name: None for name in member.writes if name.is_global}
    protocol.throws |= member.throws
    protocol.raises |= member.raises
