"""What only the library can write: primitives, the core's operations, constructors and marks.

_p.name(x), _p["+"](a, b)   a primitive
_List(array), _Nil()        a constructor of `objects.CONSTRUCTORS`, also as a pattern
_find(table, key)           an operation of `_OPERATIONS`
_pair(a, b), _unpair(pair)  the core's own pair
_part(x, _List)             the first field of a constructor that x is known to have
_become(name, x)            x is the object that `name` holds, changed in place
_over(items, x), _for(a, b, x), _made(x)    marks: see `terms.Mark`
_has(x, "name"), _method(x, "name", ...)    a special method, called without changing x
_contents(handle)           its table or array, as the source of a mark
_resume(closure)            the rest of a stream
_refuse(message)            ends the run
for x in _raw(items)        a loop over the core's own list
"""

from __future__ import annotations

import ast
from functools import partial

from tml.core import tables
from tml.core.terms import Const, Mark, Var
from tml.languages.python import objects
from tml.languages.python.failures import uncaught
from tml.languages.python.lowering.statements import Fail
from tml.languages.python.objects import CONSTRUCTORS
from tml.languages.python.syntax import text_of
from tml.languages.python.translation.builder import EMPTY, NOTHING, Value
from tml.languages.python.translation.calls import Arguments
from tml.languages.python.translation.meanings import Class
from tml.languages.python.translation.staging import Staging

_OPERATIONS = {
    "_new_array": tables.ARRAY,
    "_new_table": tables.STRICT_TABLE,
    "_item": tables.ITEM,
    "_put": tables.PUT,
    "_push": tables.PUSH,
    "_pop": tables.POP,
    "_array_items": tables.ITEMS,
    "_find": tables.FIND,
    "_store": tables.STORE,
    "_remove": tables.REMOVE,
    "_entries": tables.ENTRIES,
    "_size": tables.SIZE,
    "_from_list": tables.FROM_LIST,
    "_from_record": tables.FROM_RECORD,
    "_to_record": tables.TO_RECORD,
    "_same": tables.SAME,
    "_is_current": tables.IS_CURRENT,
}
_KINDS = {"_size": "int", "_same": "bool", "_is_current": "bool"}
_KINDS |= {"_List": "list", "_Dict": "dict", "_Set": "set"}


def primitive_name(node: ast.expr) -> str | None:
    match node:
        case ast.Attribute(ast.Name("_p"), name) | ast.Subscript(
            ast.Name("_p"), ast.Constant(name)
        ):
            return str(name)
        case ast.Attribute(holder, name):
            return (outer := primitive_name(holder)) and f"{outer}.{name}"
    return None


class Intrinsics(Staging):
    def intrinsic(self, call: ast.Call) -> Value | None:
        """None, having done nothing, for any other call."""
        if name := primitive_name(call.func):
            given, named, _ = self.arguments(call)
            return self.primitive(name, *given, *named.values(), keywords=tuple(named))
        name = call.func.id if isinstance(call.func, ast.Name) else ""
        if not name.startswith("_") or self.program.static(call.func, self.module):
            return None
        if name in CONSTRUCTORS:
            return self.built(CONSTRUCTORS[name], *self.operands(call.args), kind=_KINDS.get(name))
        if name in _OPERATIONS:
            value = self.access(_OPERATIONS[name], *self.operands(call.args))
            return value._replace(kind=_KINDS.get(name))
        return self.fact(name, call.args) or self.operation(name, call.args)

    def operation(self, name: str, nodes: list[ast.expr]) -> Value | None:
        match name, nodes:
            case "_part", [whole, ast.Name(constructor)]:
                part = self.name()
                arm = CONSTRUCTORS[constructor], lambda first, *_: self.set(part, first.term)
                refusal = f"expected a {CONSTRUCTORS[constructor].name} here"
                self.match(self.value(whole), [arm], lambda: self.refuse(refusal))
                return Value(Var(part))
            case "_has", [subject, ast.Constant(str(method))]:
                return self.has(self.value(subject), method)
            case "_method", [subject, ast.Constant(str(method)), *rest]:
                receiver, *given = [v._replace(place=None) for v in self.operands([subject, *rest])]
                return self.method_call(receiver, method, Arguments(given, {}))
        match name, self.operands(nodes):
            case "_pair", [first, second]:
                return self.pair(first, second)
            case "_become", [old, new]:
                return self.changed(old, new.term)
            case "_contents", [handle]:
                return self.contents_of(handle)
            case "_made", [value]:
                return self.made_now(value)
            case "_over" | "_for", [*sources, value]:
                terms = tuple([each.term for each in sources])
                return self.kept(Mark(name[1:], terms, value.term), value.kind)
            case "_resume", [closure]:
                return self.run(self.program.streams, [], closure)
            case "_apply", [callee, items, pairs]:
                return self.call_value(callee, Arguments([], {}, (items, pairs)))
            case "_refuse", [message]:
                self.emit(Fail(uncaught(Const("refused"), [message.term], self.span)))
                return NOTHING
            case "_field_names", [value]:
                return self.field_names(value)
            case "_as_instance", [class_name, table]:
                return self.instance(class_name, table)
            case "_from_fields", [class_name, table, changes]:
                return self.from_fields(class_name, table, changes)
        return None

    def fact(self, name: str, nodes: list[ast.expr]) -> Value | None:
        """What is known of the whole program, as a constant that decides branches."""
        program, text = self.program, text_of(nodes[0]) if nodes else ""
        found: object
        match name:
            case "_since":
                found = program.options.version >= int(str(text).partition(".")[2])
            case "_folder" if program.options.is_slice:
                return self.hole()
            case "_has_heap":
                found = program.has_heap
            case "_folder":
                found = program.options.folder
            case "_is_function":
                found = program.options.result is not None
            case "_mentions":
                found = text in program.guesses_in(program.script).identifiers
            case "_reads_as":
                found = any(file.reading.form == text for file in program.files.read.values())
            case "_parses_text":
                found = program.files.parses_text(str(text))
            case "_defines":
                found = self.is_defined(str(text))
            case "_lineages":
                program.classes(self.function)
                pairs = [f"{a}<{b}" for a, above in program.lineages().items() for b in above]
                found = " ".join(pairs)
            case _:
                return None
        return Value(Const(found), type(found).__name__)

    def field_names(self, subject: Value) -> Value:
        """The raw list of them, for a dataclass or a named tuple; or else None."""
        found = self.name()

        def listed(names: list[str]) -> None:
            self.set(found, self.raw([Value(Const(name)) for name in names]).term)

        choices = [
            ([each], lambda each=each: listed(each.field_names()))
            for each in self.program.classes(self.function)
            if any(ancestor.fields is not None for ancestor in each.ancestors)
        ]
        self.by_class(subject, choices, lambda: self.set(found, NOTHING.term))
        return Value(Var(found))

    def instance(self, name: Value, table: Value) -> Value:
        """An object with these attributes. No constructor runs, as the object was made before."""
        found = self.name()
        self.set(found, self.built(objects.OBJECT, table, name).term)

        def rebuild(made: Class) -> None:
            keys = [Value(Const(field)) for field in made.field_names()]
            fields = [
                self.library("_present", self.access(tables.FIND, table, key)) for key in keys
            ]
            if made.form == "tuple":
                self.set(found, self.tuple_of(self.raw(fields), made.name).term)
            else:
                self.set(found, self.built(objects.FROZEN, self.raw(fields), name).term)

        def refuse() -> None:
            message = Const("an input has an object that is of no class in the program")
            self.emit(Fail(uncaught(Const("refused"), [message], self.span)))

        classes = self.program.classes(self.function)
        if self.program.options.result is not None:  # a function has all its arguments' classes
            self.branch(self.is_among(name, [each.name for each in classes]), tuple, refuse)
        for each in classes:
            if each.form != "object":
                self.branch(self.is_among(name, [each.name]), partial(rebuild, each))
        return Value(Var(found))

    def from_fields(self, name: Value, table: Value, changes: Value) -> Value:
        """Calls the script's class of this `name` with a table's fields, and a dict's changes."""
        found = self.name()
        self.set(found, NOTHING.term)
        for each in self.program.classes(self.function):
            if any(ancestor.fields is not None for ancestor in each.ancestors):

                def construct(each: Class = each) -> None:
                    taken = table
                    for field in sorted(each.unset):
                        taken = self.access(tables.REMOVE, taken, Value(Const(field)))
                    taken = self.library("_with_entries", taken, changes)
                    arguments = Arguments([], {}, (EMPTY, self.access(tables.ENTRIES, taken)))
                    self.set(found, self.call(self.constructor(each), arguments).term)

                self.branch(self.is_among(name, [each.name]), construct)
        return Value(Var(found))
