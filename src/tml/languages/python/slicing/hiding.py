"""Which definitions a slice may hide: those that do nothing but give a value.

A slice's reader takes `__hidden__` for that, and is told so. Anything else that hidden code did,
such as printing a line, would make the rest of the slice false.
"""

from __future__ import annotations

import ast
from collections.abc import Iterable

from tml.errors import Error, Source
from tml.languages.lock import checking
from tml.languages.python.lowering.statements import Name
from tml.languages.python.scopes import Module
from tml.languages.python.script import Script
from tml.languages.python.slicing.excerpt import (
    Definition,
    defined_by,
    definitions_in,
    edited,
    is_inert,
)
from tml.languages.python.slicing.program_text import Code, for_slice
from tml.languages.python.slicing.statement_text import script_text
from tml.languages.python.translation.compilation import Compilation
from tml.languages.python.translation.meanings import Function

_OUTPUT = {"_printed": "prints", "_warned": "prints", "_written": "writes a file"}
_PROBE = "__value__"
_WRITERS = {"_Standard", "_Writing"}


def hiding(code: Code, names: Iterable[str]) -> Code:
    """`code` as a slice has it, with holes for those definitions and without what only they use."""
    whole = for_slice(code)
    definitions = definitions_in(whole.script.module)
    kept = [name for name in dict.fromkeys(names) if name in whole.script.module.scope.sites]
    result = for_slice(whole, kept)
    own = definitions_in(code.script.module)
    for name in kept:
        if name not in result.script.module.scope.sites:
            continue  # only hidden code uses it
        reason = _objection(whole.script, name, definitions.get(name))
        if reason := reason or _objection_to_objects(whole.script, result.script):
            raise Error(
                f"{name} cannot be hidden, as it {reason}",
                code.script.module.parsed.span(own[name]) if name in own else None,
                "A slice can hide a function or a variable that does nothing but give a value.",
            )
    return result


def _objection(script: Script, name: str, definition: Definition | None) -> str | None:
    program, module = script.compilation, script.module
    meaning = program.own(module.scope, name)
    if definition is None:
        return "is not given its value just once, at the top level"
    if isinstance(meaning, Function):
        return _effect(meaning) if is_inert(module, definition) else "has defaults that run code"
    if not isinstance(meaning, Name):
        return "is a class"
    if isinstance(definition, ast.FunctionDef):
        return "has a decorator"
    if is_inert(module, definition):
        return None
    if program.has_heap or meaning in program.changed:
        return "may be changed in place"
    return _effect_of_value(script, definition)


def _effect_of_value(script: Script, definition: Definition) -> str | None:
    """Translates the script again, with a function around the value."""
    if any(isinstance(node, ast.NamedExpr) for node in ast.walk(definition)):
        return "assigns another variable"
    assert isinstance(definition, ast.Assign | ast.AnnAssign)
    function, call = ast.parse(
        f"def {_PROBE}(): return\n{defined_by(definition)} = {_PROBE}()"
    ).body
    assert isinstance(function, ast.FunctionDef)
    function.body = [ast.Return(definition.value)]
    with checking():
        text = script_text([function, *edited(script.module.parsed.tree.body, {definition: call})])
    probed = Script(Module("__main__", Source("program", text)), script.options)
    meaning = probed.compilation.own(probed.module.scope, _PROBE)
    return _effect(meaning) if isinstance(meaning, Function) else "cannot be set apart"


def _effect(function: Function) -> str | None:
    for name in function.writes:
        if name.is_users:
            return f"may change {name.name}"
        return _OUTPUT.get(name.name, "may change what is shared with other code")
    if function.changes:
        return f"may change its argument {function.parameters[function.changes[0]].name}"
    if "SystemExit" in function.throws:
        return "may exit"
    if function.throws:
        return "may raise an exception that the script catches"
    return None


def _objection_to_objects(whole: Script, rest: Script) -> str | None:
    """A hole stands for a function, a generator or an object only of a kind that the slice has."""
    before, after = whole.compilation, rest.compilation
    if before.has_heap != after.has_heap:
        return "may give an object that has another name"
    for old, new in ((before.callables, after.callables), (before.streams, after.streams)):
        writes = {name.name for name in old.writes} - {name.name for name in new.writes}
        if writes or old.throws - new.throws:
            return "may give a function or a generator that prints, raises or changes something"
    changed = _changed(before) - _changed(after)
    if shared := sorted(changed & _variables(rest)):
        return f"may give a part of {shared[0][1]} that the script goes on to change"
    catches = any(isinstance(node, ast.ExceptHandler) for node in rest.module.parents)
    catches |= not after.guesses_in(rest.module).identifiers.isdisjoint(["getattr", "hasattr"])
    for name, lost in before.in_use.items():
        has_methods = any(isinstance(m.meaning, Function) for m in lost.members.values())
        is_users = lost.module is whole.module
        if name not in after.in_use and has_methods and (is_users or catches or name in _WRITERS):
            return f"may give an object of the class {name.rpartition('.')[2]}, which has methods"
    return None


def _changed(program: Compilation) -> set[tuple[str, str]]:
    """The script's variables whose objects may change, each after the name of its function."""
    return {(name.owner.name, name.name) for name in program.changed if name.is_users}


def _variables(script: Script) -> set[tuple[str, str]]:
    """The same for all but those that are hidden whole."""
    found = set()
    for scope in set(script.module.scope_of.values()):
        if frame := script.compilation.frames.get(scope):
            found |= {(frame.name, name) for name in scope.sites}
        if isinstance(scope.node, ast.FunctionDef):
            found |= {(scope.node.name, name) for name in scope.sites}
    return found - {(script.compilation.main.name, name) for name in Code(script, None).hidden}
