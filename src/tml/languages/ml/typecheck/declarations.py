"""Checks declarations. Outside expressions, it also cuts them into the items that slices keep."""

from __future__ import annotations

from collections.abc import Sequence

from tml.errors import Error, LimitExceeded, Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck import bindings, datatypes, inputs
from tml.languages.ml.typecheck.context import Context, UnknownRecursiveType
from tml.languages.ml.typecheck.environment import (
    ANONYMOUS,
    FIXITY,
    STRUCTURE,
    VALUE,
    CheckedInput,
    DeclaredFixity,
    Definition,
    Entries,
    Environment,
    Facts,
    Opened,
    Structure,
    Symbol,
    is_constructor,
    is_masking,
)
from tml.languages.ml.typecheck.items import Block, TopLevelItem, next_serial
from tml.languages.ml.typecheck.types import GENERIC, Type
from tml.languages.ml.typecheck.unify import variables


def declare_all(context: Context, env: Environment, syntaxes: list[tree.Declaration]) -> Entries:
    """What the declarations bind, in the order in which they last bind it."""
    declared: Entries = {}
    for syntax in syntaxes:
        try:
            entries = _declare(context, env, syntax)
        except LimitExceeded as error:
            error.span = error.span or syntax.span
            raise
        env = env.extended(entries)
        for key, entry in entries.items():
            declared.pop(key, None)
            declared[key] = entry
    return declared


def finish_group(context: Context) -> None:
    """Settles what a group left open, so that nothing later can change its types."""
    context.default_overloads()
    count = 0
    for item in context.definitions():
        for symbol in item.symbols:
            try:
                weak = [v for v in variables(symbol.type) if v.level != GENERIC and not v.rigid]
            except LimitExceeded as error:
                error.span = item.syntax.span
                raise
            for variable in weak:
                variable.rigid = "_" + chr(ord("a") + count % 26) + str(count // 26 or "")
                count += 1
            if weak and symbol.name != ANONYMOUS and not item.is_bare:
                context.warn(
                    f"`{symbol.name}` is computed, so it cannot be polymorphic,"
                    " and nothing before the next `;` tells its type",
                    item.syntax.span,
                    "Annotate its type, or declare a function with `fun` and an argument.",
                )


def _declare(context: Context, env: Environment, syntax: tree.Declaration) -> Entries:
    if isinstance(syntax, tree.Local):
        serial = next_serial()
        private = _declare_inside(context, env, Block(serial, syntax, True), syntax.private)
        return _declare_inside(context, env.extended(private), Block(serial, syntax), syntax.public)
    if isinstance(syntax, tree.Structure) and not isinstance(syntax.body, str):
        block = Block(next_serial(), syntax)
        # An item with no text, which keeps the structure when it is named but no member is used.
        shell = TopLevelItem(syntax, (*context.blocks, block), block.serial, context.library)
        inside = _declare_inside(context, env, block, syntax.body)
        members = {key: entry for key, entry in inside.items() if key[0] != FIXITY}
        if context.in_expression:
            context.item.declared.append((STRUCTURE, syntax.name))
        return {
            (STRUCTURE, syntax.name): Structure(
                members, item=None if context.in_expression else shell
            )
        }
    entries: Entries = {}
    origin = next_serial()
    for part in _independent_parts(syntax):
        if isinstance(part, tree.Val | tree.Fun):
            made = _declare_values(context, env, part, origin)
            if repeated := made.keys() & entries.keys():
                raise Error(f"`{min(repeated)[1]}` is bound twice here", part.span)
        else:
            if not context.in_expression:
                context.item = TopLevelItem(part, context.blocks, origin, context.library)
                context.items.append(context.item)
            made = _declare_other(context, env, part)
            if not isinstance(part, tree.Open):
                context.item.declared += made
        entries |= made
    return entries


def _declare_inside(
    context: Context, env: Environment, block: Block, syntaxes: list[tree.Declaration]
) -> Entries:
    outside, last_val = context.blocks, context.last_val
    context.blocks = (*outside, block)
    entries = declare_all(context, env, syntaxes)
    context.blocks = outside
    if block.private or isinstance(block.syntax, tree.Structure):
        context.last_val = last_val
    return entries


def _independent_parts(syntax: tree.Declaration) -> Sequence[tree.Declaration]:
    """One declaration for each thing that `syntax` declares without regard to the others."""
    match syntax:
        case tree.Val(span, names, pairs, False) if len(pairs) > 1:
            spans = [Span(span.source, p.span.start, e.span.end) for p, e in pairs]
            return [tree.Val(s, names, [pair]) for s, pair in zip(spans, pairs, strict=True)]
        case tree.TypeAlias(span, aliases):
            datatypes.refuse_repeats(aliases)
            return [tree.TypeAlias(span, [alias]) for alias in aliases]
        case tree.Exceptions(span, constructors):
            datatypes.refuse_repeats(constructors)
            return [tree.Exceptions(span, [constructor]) for constructor in constructors]
        case tree.Open(span, names):
            return [tree.Open(span, [name]) for name in names]
        case tree.Infix(span, names, fixity):
            return [tree.Infix(span, [name], fixity) for name in names]
    return [syntax]


def _declare_other(context: Context, env: Environment, syntax: tree.Declaration) -> Entries:
    match syntax:
        case tree.TypeAlias(_, [alias]):
            return datatypes.abbreviation(context, env, alias)
        case tree.Datatype():
            prefix = "".join([f"{name}." for name in context.item.path])
            return datatypes.datatypes(context, env, syntax, prefix)
        case tree.DatatypeCopy():
            return datatypes.datatype_copy(context, env, syntax)
        case tree.Exceptions(_, [constructor]):
            return datatypes.exception(context, env, constructor)
        case tree.ExceptionCopy():
            return datatypes.exception_copy(context, env, syntax)
        case tree.Structure(span, name, str(other)):
            original = context.structure(env, other, span)
            copy = Structure(original.members, original.library, context.exporter)
            return {(STRUCTURE, name): copy}
        case tree.Open(span, [name]):
            return _open(context, env, context.structure(env, name, span))
    assert isinstance(syntax, tree.Infix)
    return {(FIXITY, syntax.names[0]): DeclaredFixity(context.exporter)}


def _open(context: Context, env: Environment, structure: Structure) -> Entries:
    entries: Entries = {}
    for key, entry in structure.visible().items():
        hidden = env.find(key)
        masks = not is_constructor(entry) and (is_constructor(hidden) or is_masking(hidden))
        entries[key] = Opened(entry, context.exporter, masks or is_masking(entry))
    if structure.library:
        context.item.opened += entries
    return entries


def _declare_values(
    context: Context, env: Environment, syntax: tree.Val | tree.Fun, origin: int
) -> Entries:
    if not context.in_expression:
        symbols = define(context, env, syntax, origin)
        if isinstance(syntax, tree.Val) and not syntax.bare:
            context.last_val = symbols[-1:] if syntax.recursive else symbols
    elif isinstance(syntax, tree.Fun) or syntax.recursive:
        symbols = bindings.check_functions(context, env, syntax)
    else:
        symbols = bindings.check_val(context, env, syntax).symbols
    return {(VALUE, symbol.name): symbol for symbol in symbols if symbol.name != ANONYMOUS}


def define(
    context: Context,
    env: Environment,
    syntax: tree.Val | tree.Fun,
    origin: int,
    expected: Type | None = None,
) -> list[Symbol]:
    """Checks one top-level binding, adds its definitions to the items, and gives its values."""
    context.facts, context.literals = Facts(), []
    context.item = definition = _definition(context, env, syntax, origin)
    definition.expected = expected
    context.in_expression = True
    data: list[CheckedInput] = []
    try:
        if isinstance(syntax, tree.Fun) or syntax.recursive:
            definition.symbols = bindings.check_functions(context, env, syntax)
        else:
            data = inputs.check_top_level_val(context, definition, syntax)
        if context.rollings:
            raise UnknownRecursiveType(context.rollings[0].name)
    except Error as error:
        from tml.languages.ml.typecheck.unbound import add_semicolon_hint

        add_semicolon_hint(error, syntax)
        raise
    context.in_expression = False
    made = [_input(context, definition, input_) for input_ in data] or [definition]
    if not data:
        definition.literals = inputs.literal_inputs(context)
    for each in made:
        for symbol in each.symbols:
            symbol.definition = each
    context.items += made
    return definition.symbols


def _definition(
    context: Context, env: Environment, syntax: tree.Val | tree.Fun, origin: int
) -> Definition:
    definition = Definition(syntax, context.blocks, origin, context.library)
    definition.environment, definition.level = env, context.level
    definition.facts, definition.literals = context.facts, {}
    return definition


def _input(context: Context, whole: Definition, input_: CheckedInput) -> Definition:
    """The definition of one input. It keeps nothing that would tell of the input's data."""
    definition = _definition(context, whole.environment, whole.syntax, whole.origin)
    definition.input, definition.symbols = input_, [input_.symbol]
    definition.declared = [(VALUE, input_.symbol.name)]
    definition.uses = [] if input_.annotation is None else whole.uses
    return definition
