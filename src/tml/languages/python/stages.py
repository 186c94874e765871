"""Finds a program's comprehension over many files, and splits it there: see `core.stages`.

The program is translated twice more, with `Options.stage`: see `translation/staging.py`.
"""

from __future__ import annotations

import ast

from tml.core.inputs import Input
from tml.core.stages import Stages
from tml.errors import Error
from tml.languages.python.options import Stage
from tml.languages.python.scopes import Module, Scope, arguments_of
from tml.languages.python.script import Root, Script


class Splitter:
    """Splits `script` at its comprehension over the input `parts`."""

    def __init__(self, script: Script, parts: Input) -> None:
        self._script = script
        self._parts = parts
        self._node = _comprehension(script, parts)
        self._variants: dict[tuple[bool, bool], Script] = {}

    def stages(self, roots: list[Root], until_failure: bool = False) -> Stages:
        return Stages(
            self._parts,
            self._script.given,
            lambda: self._variant(True, False).term(*roots),
            lambda: self._variant(False, until_failure).term(*roots),
        )

    def _variant(self, is_each: bool, shows_all: bool) -> Script:
        if (is_each, shows_all) not in self._variants:
            script = self._script
            stage = Stage(self._node, self._parts.name, is_each)
            options = script.options._replace(stage=stage, shows_all=shows_all)
            options = options._replace(matches=script.files.matches)
            known = {one.name: one for one in script.inputs}
            self._variants[is_each, shows_all] = made = Script(script.module, options, known)
            made.given = script.given
        return self._variants[is_each, shows_all]


def _comprehension(script: Script, parts: Input) -> ast.ListComp:
    module, files = script.module, script.files
    globs = [file.glob for file in files.read.values() if file.name == parts.name and file.glob]
    if globs:
        wanted = "[f(path) for path in sorted(glob.glob(pattern))], where f opens its path"
        loops = [loop for loop, paths in files.opening_loops() if paths == {globs[0].path}]
        uses = [loop.iter for loop in loops]
    else:
        wanted = f"[f(part) for part in {parts.name}]"
        uses = _uses(module, module.scope, parts.name)
    loop = module.parents[uses[0]] if len(uses) == 1 else None
    if isinstance(loop, ast.comprehension) and loop.iter is uses[0]:
        node = module.parents[loop]
        is_plain = not loop.ifs and isinstance(loop.target, ast.Name)
        if isinstance(node, ast.ListComp) and len(node.generators) == 1 and is_plain:
            return node
    raise Error(
        f"on a cluster, the only use of {parts.name} must be one list comprehension",
        module.parsed.span(uses[-1]) if uses else parts.span,
        f"Write it with one `for` and no `if`, as {wanted}.",
    )


def _uses(module: Module, scope: Scope, name: str) -> list[ast.expr]:
    """Those of a variable, but for `len`; or of the parameter that it is only handed on to."""
    found: list[ast.expr] = list(module.uses(scope, name))
    if len(scope.sites[name]) > 1:
        return []
    found = [use for use in found if not _is_counted(module, use)]
    if len(found) != 1:
        return found
    given = module.parents[found[0]]
    call = module.parents[given] if isinstance(given, ast.keyword) else given
    if not (isinstance(call, ast.Call) and isinstance(call.func, ast.Name)):
        return found
    holder = module.scope_of[call.func].holder(call.func.id)
    sites = holder.sites[call.func.id] if holder else []
    function = sites[0] if len(sites) == 1 else None
    if not (holder and isinstance(function, ast.FunctionDef)) or function.decorator_list:
        return found
    is_spread = any(isinstance(each, ast.Starred) for each in call.args)
    if is_spread or len(module.uses(holder, function.name)) != 1:
        return found
    ordered = [*function.args.posonlyargs, *function.args.args]
    if isinstance(given, ast.keyword):
        taking = [each for each in arguments_of(function.args) if each.arg == given.arg]
    else:
        taking = [each for each, arg in zip(ordered, call.args, strict=False) if arg is found[0]]
    return _uses(module, module.inner(function), taking[0].arg) if taking else found


def _is_counted(module: Module, use: ast.expr) -> bool:
    call = module.parents[use]
    return isinstance(call, ast.Call) and module.dotted(call.func) == "len"
