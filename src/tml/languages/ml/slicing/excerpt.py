"""A unit's program as a slice file holds it: the code that is used, and no data.

Nothing here may depend on an input's literal, a hidden body or a declaration that is not used.
"""

from __future__ import annotations

from itertools import compress, groupby

from tml.languages.ml.lowering.used_code import UsedCode
from tml.languages.ml.slicing.needed_annotations import Annotations, needed_annotations
from tml.languages.ml.slicing.type_syntax import TypeNames
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.grammar.declarations import bare
from tml.languages.ml.syntax.literals import decimal_of
from tml.languages.ml.syntax.walk import rewrite
from tml.languages.ml.typecheck.annotations import ANY_TYPE
from tml.languages.ml.typecheck.constants import is_decimal
from tml.languages.ml.typecheck.environment import ANONYMOUS, CheckedInput, Definition, Symbol
from tml.languages.ml.typecheck.inputs import looks_like_input
from tml.languages.ml.typecheck.items import Block, TopLevelItem
from tml.languages.ml.typecheck.types import Type

# Where some declarations stand, and the item that they are or end with.
_Placed = tuple[TopLevelItem, list[tree.Declaration]]


def excerpt(
    used: UsedCode,
    result: Symbol,
    stubs: dict[Symbol, Type],
    names: dict[Symbol, str],
    edition: int,
) -> list[tree.Declaration]:
    """`stubs` are the values to declare by type alone: the inputs, which `names` has, and holes."""

    def program(annotations: Annotations) -> list[tree.Declaration]:
        used.add_types([*stubs.values(), *annotations.values()])
        return _Excerpt(used, stubs, names, annotations).program(result)

    code = [each for each in used.definitions() if each in used.whole and not each.input]
    declarations = program(needed_annotations(code, program, edition))
    # The tree has each number with a fraction as a real, but a decimal must keep its digits.
    decimals: dict[tree.Syntax, tree.Syntax] = {
        number: tree.Constant(number.span, decimal_of(number.span))
        for each in code
        for number in each.facts.overloads
        if is_decimal(number, each.facts)
    }
    return [rewrite(each, decimals.get) for each in declarations] if decimals else declarations


class _Excerpt:
    def __init__(
        self,
        used: UsedCode,
        stubs: dict[Symbol, Type],
        names: dict[Symbol, str],
        annotations: Annotations,
    ) -> None:
        self._used = used
        self._stubs = stubs
        self._names = names
        self._annotations = annotations
        self._types = TypeNames(used)

    def program(self, result: Symbol) -> list[tree.Declaration]:
        origins = groupby(self._used.items(), lambda item: item.origin)
        groups = [list(items) for _, items in origins]
        placed = [(items[-1], self._declarations(items)) for items in groups]
        definition = result.definition
        assert definition is not None
        span = definition.syntax.span
        program = self._types.at_start(span) + self._nested(placed, 0)
        has_bare = any(isinstance(each, tree.Val) and each.bare for each in program)
        is_written = definition.is_bare and result not in self._stubs
        is_last_val = not has_bare and self._name(result) == result.name
        if not (is_written or is_last_val or result.name == ANONYMOUS):
            program.append(bare(tree.Name(span, self._name(result))))
        return program

    def _nested(self, placed: list[_Placed], depth: int) -> list[tree.Declaration]:
        """The declarations, inside the blocks that they were in from `depth` inward."""
        found: list[tree.Declaration] = []
        for serial, run in groupby(placed, lambda each: _serial(each[0].blocks[depth:])):
            inside = list(run)
            if serial is None:
                for item, declarations in inside:
                    found += declarations + self._types.after(item)
                continue
            block = inside[0][0].blocks[depth]
            span = block.syntax.span
            if block.name is not None:
                found.append(tree.Structure(span, block.name, self._nested(inside, depth + 1)))
                found += self._types.leaving(block, depth)
            elif block.private:
                split = sum(item.blocks[depth].private for item, _ in inside)
                private = self._nested(inside[:split], depth + 1)
                public = self._nested(inside[split:], depth + 1)
                found.append(tree.Local(span, private, self._types.leaving(block, depth) + public))
            else:
                found += self._nested(inside, depth + 1)
        return found

    def _declarations(self, items: list[TopLevelItem]) -> list[tree.Declaration]:
        """What is kept of one declaration. The parts that were bound at once still are."""
        if definitions := [item for item in items if isinstance(item, Definition)]:
            return self._values(definitions)
        parts = [item.syntax for item in items]
        span = parts[0].span
        if aliases := [part.bindings[0] for part in parts if isinstance(part, tree.TypeAlias)]:
            return [tree.TypeAlias(span, aliases)]
        if names := [part.names[0] for part in parts if isinstance(part, tree.Open)]:
            return [tree.Open(span, names)]
        return [] if items[0].blocks and parts[0] is items[0].blocks[-1].syntax else parts

    def _values(self, definitions: list[Definition]) -> list[tree.Declaration]:
        before: list[tree.Declaration] = []
        after: list[tree.Declaration] = []
        parts: list[tree.Val | tree.Fun] = []
        codes: list[tree.Val | tree.Fun] = []
        for definition in definitions:
            symbols = [v for v in self._used.symbols_of(definition) if v in self._stubs]
            stubs = [self._stub(definition, symbol, definition.input) for symbol in symbols]
            if definition.input is not None or definition not in self._used.whole:
                parts += stubs
                continue
            before += [self._stub(definition, each.symbol, each) for each in definition.inputs]
            (before if definition.is_recursive else after).extend(stubs)
            codes.append(self._code(definition))
            parts.append(codes[-1])
        if len(parts) > 1 and codes:
            pairs = [part.bindings[0] for part in parts if isinstance(part, tree.Val)]
            parts = [tree.Val(codes[0].span, codes[0].type_variables, pairs)]
        return [*before, *parts, *after]

    def _name(self, symbol: Symbol) -> str:
        is_renamed = symbol in self._names and symbol not in self._used.opaque
        return self._names[symbol] if is_renamed else symbol.name

    def _stub(
        self, definition: Definition, symbol: Symbol, input_: CheckedInput | None
    ) -> tree.Val:
        """`val name : type = input`, or `val name : type = _`."""
        span = definition.syntax.span if input_ is None else input_.span
        annotation = input_.annotation if input_ and symbol not in self._used.opaque else None
        annotation = annotation or self._types.annotation(self._stubs[symbol], definition)
        name = tree.NamePattern(span, self._name(symbol))
        pattern = tree.Wildcard(span) if symbol.name == ANONYMOUS else name
        body = tree.Name(span, "input") if symbol in self._names else tree.Hole(span)
        whole = span if symbol.definition is None else definition.syntax.span
        return tree.Val(whole, [], [(tree.TypedPattern(span, pattern, annotation), body)])

    def _code(self, definition: Definition) -> tree.Val | tree.Fun:
        def replace(syntax: tree.Syntax) -> tree.Syntax | None:
            if isinstance(syntax, tree.Expression) and syntax in definition.literals:
                return tree.Name(syntax.span, self._names[definition.literals[syntax].symbol])
            if isinstance(syntax, tree.Name):
                return self._reference(definition, syntax)
            if isinstance(syntax, tree.Constant):
                if syntax not in self._annotations:
                    return syntax  # not a copy, so that what is known of it can be found
                annotation = self._types.annotation(self._annotations[syntax], definition)
                return tree.Typed(syntax.span, syntax, annotation)
            if isinstance(syntax, tree.Apply) and syntax.function in self._annotations:
                function, argument = rewrite(syntax.function, replace), syntax.argument
                return tree.Apply(syntax.span, function, rewrite(argument, replace))
            return None

        code = rewrite(definition.syntax, replace)
        if definition.is_recursive:
            kept = [symbol not in self._stubs for symbol in definition.symbols]
            if isinstance(code, tree.Fun):
                code.functions = list(compress(code.functions, kept))
            else:
                code.bindings = list(compress(code.bindings, kept))
        elif isinstance(code, tree.Val):
            [(pattern, body)] = code.bindings
            if isinstance(pattern, tree.TypedPattern) and looks_like_input(pattern, body):
                code.bindings = [(pattern, tree.Typed(body.span, body, pattern.type))]
        return code

    def _reference(self, definition: Definition, name: tree.Name) -> tree.Expression:
        if name in self._annotations:
            annotation = self._types.annotation(
                self._annotations[name], definition, lambda variable: variable.rigid or ANY_TYPE
            )
            return tree.Typed(name.span, name, annotation)
        symbol = definition.facts.references[name]
        if self._name(symbol) == symbol.name:
            return name
        path = name.name.split(".")
        path[-1 - len(definition.facts.selections.get(name, ()))] = self._name(symbol)
        return tree.Name(name.span, ".".join(path))


def _serial(blocks: tuple[Block, ...]) -> int | None:
    return blocks[0].serial if blocks else None
