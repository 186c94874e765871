"""Call expressions: finds what is called, and writes the common built-in calls in line."""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import partial

from tml.core.stages import ELSEWHERE
from tml.core.terms import Const, Var
from tml.languages.python.files import File, Site
from tml.languages.python.globs import Glob, joined
from tml.languages.python.lowering.statements import Name
from tml.languages.python.translation.builder import NOTHING, Value, Writer
from tml.languages.python.translation.calls import Arguments
from tml.languages.python.translation.compilation import Compilation
from tml.languages.python.translation.guesses import CHANGERS
from tml.languages.python.translation.intrinsics import Intrinsics, primitive_name
from tml.languages.python.translation.meanings import REFUSED, Class, Function, Special
from tml.languages.python.translation.names import ABSTRACT_CLASSES, member_name

# These take all the items of an iterable at once, and do not keep a function that they are given.
_CONSUMERS = {"sum", "min", "max", "list", "tuple", "set", "frozenset", "dict", "sorted", "Counter"}
_CONSUMERS |= {
    "mean",
    "fmean",
    "median",
    "stdev",
    "pstdev",
    "variance",
    "pvariance",
    "fsum",
    "prod",
}
_CONSUMERS |= {"nlargest", "nsmallest", "join", "sort", "writerows"}
_KEEP_NOTHING = {"reduce", "sub", "any", "all", "extend", "update"}
_PLAIN_CLASSES = type(None), bool, int, float, str, list, tuple, dict, set, frozenset, range
_WRAPPERS = {"map", "filter", "zip", "enumerate"}
_PRIMITIVES = {"int", "float", "abs", "round", "pow", "ord", "chr", "bin", "hex", "oct", "complex"}

_UNKNOWN_FILE = "this file's name was not known before the run, so it is no input"
_ANOTHER_FILE = "on a cluster, each file can be opened only by the comprehension's round for it"


class Invocations(Intrinsics):
    def __init__(self, program: Compilation, function: Function) -> None:
        super().__init__(program, function)
        self.brief: set[ast.AST] = set()  # closures that are done with when their call returns
        self.eager: set[ast.AST] = set()  # generator expressions that can be lists
        self.inlined: dict[str, Value] = {}  # the arguments of a function being written in line

    def test(self, node: ast.expr) -> Value:
        raise NotImplementedError

    def consumed(self, node: ast.expr) -> Value:
        self.eager.add(node)
        self.note_brief([node])
        return self.value(node)

    def note_brief(self, nodes: list[ast.expr]) -> None:
        for node in nodes:
            self.brief.add(node)
            if isinstance(node, ast.Call) and self.is_built_in(node.func, *_WRAPPERS):
                self.note_brief(node.args)

    def note_consumer(self, name: str, call: ast.Call) -> None:
        if name in _CONSUMERS or name in _KEEP_NOTHING:
            self.note_brief([*call.args, *[each.value for each in call.keywords]])
        if name in _CONSUMERS and (len(call.args) == 1 or name not in ("min", "max")):
            position = int(name in ("nlargest", "nsmallest"))
            later = [*call.args[position + 1 :], *[each.value for each in call.keywords]]
            for items in call.args[position : position + 1]:
                if not self.shows_eagerness(name, items, later):
                    self.eager.add(items)

    def shows_eagerness(self, consumer: str, items: ast.expr, later: list[ast.expr]) -> bool:
        """Whether making all the items first could put what the script does in another order."""
        if self.module.is_library:
            return False
        can_stop = consumer == "sum" and self.program.guesses_in(self.module).can_recover
        if self.may_act(items):
            return can_stop or any(map(self.may_act, later))
        return any(not isinstance(each, ast.Lambda) and self.may_act(each, True) for each in later)

    def may_act(self, node: ast.expr, is_evaluated: bool = False) -> bool:
        """Whether it may change anything, or use a function of the script's that might."""
        for inner in [] if is_evaluated and isinstance(node, ast.Name) else ast.walk(node):
            match inner:
                case ast.NamedExpr() | ast.Name("print" | "next"):
                    return True
                case ast.Attribute(_, name) if name in CHANGERS or self.is_users_method(name):
                    return True
                case ast.Name(name) if scope := self.module.scope_of[inner].holder(name):
                    parent, sites = self.module.parents[inner], scope.sites[name]
                    is_called = isinstance(parent, ast.Call) and parent.func is inner
                    if (is_called or inner is node) and not isinstance(sites[0], ast.alias):
                        return True
        return False

    def invocation(self, call: ast.Call) -> Value:
        if self.module.is_library and (value := self.intrinsic(call)):
            return value
        if call in self.program.files.globs:
            return self.matched(call, self.program.files.globs[call])
        if call in self.program.files.whole_reads:
            return self.whole_read(call)
        if call in self.program.files.parsed_texts:
            return self.parsed_text(call)
        if site := self.program.files.sites.get(call):
            return self.file_call(site, call)
        callee = call.func
        meaning = None if self.is_inlined(callee) else self.program.static(callee, self.module)
        if isinstance(meaning, Function | Class) and meaning.module.is_library:
            if isinstance(meaning, Function) and (value := self.built_in_call(meaning, call)):
                return value
            self.note_consumer(meaning.name, call)
        if meaning is None and isinstance(callee, ast.Attribute):
            return self.method_invocation(call, callee)
        if isinstance(meaning, Function | Class | Special):
            return self.called(callee, self.arguments(call))
        function = self.value(callee)
        return self.call_value(self.kept(function.term), self.arguments(call))

    def is_inlined(self, node: ast.expr) -> bool:
        return isinstance(node, ast.Name) and node.id in self.inlined

    def called(self, callee: ast.expr, arguments: Arguments) -> Value:
        match meaning := self.program.static(callee, self.module):
            case Function():
                return self.inline_call(meaning, arguments) or self.call(meaning, arguments)
            case Class():
                if meaning.module is self.program.script and meaning.name[:9] != "__main__.":
                    self.program.use_exceptions()
                return self.call(self.constructor(meaning), arguments)
            case Special() if meaning is REFUSED:
                return NOTHING
        return self.call_value(self.value(callee), arguments)

    def inline_call(self, callee: Function, arguments: Arguments) -> Value | None:
        """A library function that only applies primitives is written at the caller's place."""
        match callee.node if callee.module.is_library and not arguments.spread else None:
            case ast.FunctionDef(
                body=[ast.Return(body)] | [ast.Expr(ast.Constant()), ast.Return(body)]
            ):
                pass
            case _:
                return None
        is_simple = all(each.kind in ("either", "positional") for each in callee.signature)
        assert callee.node is not None
        if not (body and is_simple and _is_primitive(body) and self.fits(callee, arguments)):
            return None
        values = self.bound(callee, arguments)
        callee.module.inner(callee.node)  # which finds the scopes of its names
        outer = self.module, self.inlined
        names = [each.name for each in callee.signature]
        self.module, self.inlined = callee.module, dict(zip(names, values, strict=True))
        value = self.value(body)
        self.module, self.inlined = outer
        return value._replace(place=None)

    def method_invocation(self, call: ast.Call, callee: ast.Attribute) -> Value:
        name = member_name(callee.attr, self.module)
        match callee.value:
            case ast.Call(ast.Name("super"), given) if not given or self.is_own_class(given):
                return self.super_call(call, name, self.arguments(call))
            case ast.Name() | ast.Attribute() as holder if not self.is_inlined(holder):
                meaning = self.program.static(holder, self.module)
                if isinstance(meaning, Function | Class):
                    return self.call_value(self.value(callee), self.arguments(call))
        if not self.is_users_method(name):
            self.note_consumer(name, call)
        receiver = self.value(callee.value)
        arguments = self.arguments(call)
        receiver = self.fresh(receiver)
        self.program.note_attribute(name, self.module.parsed.span(callee), self.function)
        result = self.method_call(receiver, name, arguments)
        if not arguments.given or receiver.place is None:
            return result
        after = receiver._replace(place=receiver.place._replace(holders=None))
        first, *rest = arguments.given
        if name == "append":
            self.stored(self.inside(after, Value(Const(-1))), first, call)
        elif name in ("get", "setdefault"):
            result = result._replace(place=self.inside(after, first))
            if name == "setdefault" and rest:
                self.stored(result.place, rest[0], call)
        return result

    def is_own_class(self, given: list[ast.expr]) -> bool:
        """Whether `super(A, self)` says just what `super()` does."""
        method = self.function.node
        made = self.program.class_of_method.get(method) if method else None
        match given, self.function.signature:
            case [named, ast.Name(name)], [first, *_] if made and name == first.name:
                return self.program.static(named, self.module) is made
        return False

    def is_users_method(self, name: str) -> bool:
        members = self.program.holders(self.function, name)
        return any(getattr(each.meaning, "module", None) is self.program.script for each in members)

    # Built-in functions

    def built_in_call(self, callee: Function, call: ast.Call) -> Value | None:
        """None, having done nothing, if the library's function is to be called."""
        name = callee.name
        if callee.module.name == "json" and name == "load" and len(call.args) == 1:
            return None if call.keywords else self.library("_json_of", self.value(call.args[0]))
        if callee.module.name != "builtins":
            return None
        if name == "print":
            return self.printed(call)
        if any(isinstance(each, ast.Starred) for each in call.args):
            return None
        if name in _PRIMITIVES and call.args and all(each.arg for each in call.keywords):
            given, named, _ = self.arguments(call)
            values, keywords = [*given, *named.values()], tuple(named)
            apply = lambda: self.primitive(name, *values, keywords=keywords)  # noqa: E731
            return self.special(given[0], f"__{name}__", given[1:], apply)
        if name == "vars":
            self.check_only_read(call)
        match name, call.args if not call.keywords else None:
            case "str", [subject]:
                return self.as_text(self.value(subject))
            case "bool", [subject]:
                return self.kept(self.test(subject).term, "bool")
            case "len", [subject] if self.module.is_library or self.is_only_tested(call):
                return self.library("_len", self.value(subject))
            case "isinstance", [subject, classes] if names := self.class_names(classes):
                value = self.value(subject)
                if "object" in names:
                    return self.constant(True)
                self.program.classes(self.function)
                found = self.is_among(
                    self.library("_class_of", value), self.program.subclasses(names)
                )
                return found._replace(kind="bool")
            case "isinstance", [subject, classes] if (
                abstract := self.program.static(classes, self.module)
            ) in (Special("Iterable"), Special("Hashable")):
                return self.library(f"_is_{abstract.name.lower()}", self.value(subject))
            case "any" | "all", [ast.GeneratorExp() as items]:
                return self.quantified(items, name == "any")
            case "next", [ast.GeneratorExp() as items, *rest] if len(rest) < 2 and not any(
                self.may_act(each, True) for each in rest
            ):
                return self.first_of(items, rest)
            case "getattr" | "hasattr" | "setattr", [_, _, *_]:
                return self.reflected(name, call)
        return None

    def check_only_read(self, node: ast.expr) -> None:
        """An object's `__dict__` is a copy here, so it must not be kept or changed."""
        match self.module.parents[node]:
            case ast.Attribute(_, "items" | "keys" | "values" | "get" | "copy"):
                pass
            case ast.Subscript(ctx=ast.Load()) | ast.keyword(None) | ast.Dict() | ast.Compare():
                pass
            case ast.Call(ast.Name("dict" | "print" | "list" | "sorted" | "len" | "str")):
                pass
            case ast.Call(ast.Attribute(_, "writerow" | "dumps")) | ast.FormattedValue():
                pass
            case _:
                hint = "Copy it, with dict(...)."
                self.unsupported(
                    node, "keeping or changing an object's __dict__ is not supported", hint
                )

    def is_only_tested(self, node: ast.AST) -> bool:
        """A length that only steers stands for no rows, and need not note them."""
        parent = self.module.parents[node]
        if isinstance(parent, ast.BinOp):
            return self.is_only_tested(parent)
        is_bound = isinstance(parent, ast.Call) and self.is_built_in(parent.func, "range")
        return is_bound or isinstance(parent, ast.Compare | ast.Slice | ast.Subscript | ast.While)

    def class_names(self, node: ast.expr) -> set[str] | None:
        """Those that the second argument of `isinstance`, or an `except`, spells out."""
        parts = node.elts if isinstance(node, ast.Tuple) else None
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitOr):
            parts = [node.left, node.right]
        if parts is not None:
            found = [self.class_names(part) for part in parts]
            return {name for each in found for name in each or ()} if all(found) else None
        match self.program.static(node, self.module):
            case Class() as named:
                return {named.name}
            case Function(class_name=str(name)):
                return {name}
            case Special(name) if name in ABSTRACT_CLASSES:
                return set(ABSTRACT_CLASSES[name].split())
        return None

    def quantified(self, items: ast.GeneratorExp, wanted: bool) -> Value:
        result = self.name()

        def found(stop: Writer) -> None:
            def decided() -> None:
                self.set(result, self.made_now(self.constant(wanted)).term)
                stop()

            self.branch(self.test(items.elt), *([decided] if wanted else [tuple, decided]))

        self.searched(items, found, lambda: self.set(result, self.constant(not wanted).term))
        return Value(Var(result), "bool")

    def first_of(self, items: ast.GeneratorExp, defaults: list[ast.expr]) -> Value:
        result, default = self.name(), self.operands(defaults)

        def found(stop: Writer) -> None:
            self.set(result, self.value(items.elt).term)
            stop()

        def missing() -> None:
            if default:
                self.set(result, self.fresh(default[0]).term)
            else:
                self.raise_new("StopIteration")

        self.searched(items, found, missing)
        return Value(Var(result))

    def reflected(self, name: str, call: ast.Call) -> Value | None:
        """`getattr` and its kin, where the attribute's name is spelled out."""
        written = call.args[1]
        if not (isinstance(written, ast.Constant) and str(written.value).isidentifier()):
            return None
        attribute = member_name(str(written.value), self.module)
        subject, _, *rest = self.operands(call.args)
        if name == "setattr" and rest:
            self.set_attribute(subject, attribute, rest[0])
            return NOTHING
        if name == "getattr" and not rest:
            return self.attribute(subject, attribute)
        result = self.name()

        def get() -> None:
            value = self.attribute(subject, attribute)
            self.set(result, (value if rest else self.constant(True)).term)

        otherwise = rest[0] if rest else self.constant(False)
        lacking = partial(self.set, result, otherwise.term)
        having = [each.__name__ for each in _PLAIN_CLASSES if hasattr(each, attribute)]
        found = get if rest else partial(self.set, result, self.constant(True).term)
        kind = self.library("_class_for_attribute", subject, Value(Const(attribute)))

        def built_in() -> None:
            self.branch(self.is_among(kind, having or ["?"]), found, lacking)

        own = partial(self.attempt, get, {"AttributeError"}, lacking)
        self.branch(self.is_among(kind, ["__main__"]), own, built_in)
        return Value(Var(result))

    # Files

    def parsed_text(self, call: ast.Call) -> Value:
        """`json.loads` of all that is in a file."""
        return self.library("_json_of", self.file_read_by(call.args[0]))

    def whole_read(self, call: ast.Call) -> Value:
        """`file.readlines()` or `file.read().splitlines()`, which may be given to a parser."""
        assert isinstance(call.func, ast.Attribute)
        is_split = call.func.attr == "splitlines"
        file = self.file_read_by(call.func.value if is_split else call)
        return self.library("_lines_in", file, Value(Const(is_split)))

    def file_read_by(self, call: ast.expr) -> Value:
        assert isinstance(call, ast.Call) and isinstance(call.func, ast.Attribute)
        site = self.program.files.sites.get(call)
        return self.opened(site) if site else self.value(call.func.value)

    def file_call(self, site: Site, call: ast.Call) -> Value:
        if site.action == "exists":
            return self.library("_is_there", self.contents(site, self.path_text(site)))
        file = self.opened(site)
        if site.action == "read_text":
            return self.method_call(file, "read", Arguments([], {}))
        if site.action != "write_text" or site.data is None:
            return file
        if not isinstance(self.module.parents[call], ast.Expr):
            return self.method_call(file, "write", Arguments([self.value(site.data)], {}))
        self.written_out(lambda text, end: self.library("_write", file, text, end), site.data)
        return NOTHING

    def path_text(self, site: Site) -> Value:
        return self.library("_path_text", self.value(site.path))

    def opened(self, site: Site) -> Value:
        path = self.path_text(site)
        if site.mode[0] != "r":
            settings = [site.settings.get(name) for name in ("encoding", "newline")]
            name = self.hole() if self.program.options.is_slice else path
            given = map(self.constant, [site.mode[0], *settings])
            return self.library("_create", path, name, *given)
        forms = self.name()
        contents = self.contents(site, path, forms)
        path = self.hole() if self.program.options.is_slice else path
        return self.library("_open", path, contents, Value(Var(forms)))

    def matched(self, call: ast.Call, glob: Glob | None) -> Value:
        """A call of `glob`. Its files were listed before the run, so its pattern steers nothing."""
        if glob is None:
            self.refuse(_UNKNOWN_FILE)
            return NOTHING
        names = Value(Const(joined(self.program.files.matches[glob])), "str")
        within = None if glob.within is None else self.value(call.func.value)  # type: ignore[attr-defined]
        is_same = self.plain("==", self.value(call.args[0]), Value(Const(glob.pattern)))
        self.branch(is_same, tuple, lambda: self.refuse(_UNKNOWN_FILE))
        if within is None:
            return self.library("_names_in", names)
        given = [Value(Const(glob.within or "")), names]
        return self.method_call(within, "._matched", Arguments(given, {}))

    def contents(self, site: Site, path: Value, form: Name | None = None) -> Value:
        """The input for the file that `path` names. With just one, the name steers nothing."""
        found = self.name()
        single = [file for file in site.files if not file.glob]

        def take(file: File, position: Value | None = None) -> None:
            data = self.read(self.program.input(file))
            if position is not None:
                data = self.library("_table_at", data._replace(place=None), position)
                if self.program.options.stage:
                    self.match(data, [(ELSEWHERE, lambda _: self.refuse(_ANOTHER_FILE))])
            self.set(found, data.term)
            if form is not None:
                self.set(form, Const(file.reading.form))

        def search(patterns: list[File]) -> None:
            if not patterns:
                self.one_of(single, path, take)
                return
            file, *others = patterns
            assert file.glob is not None
            names = Value(Const(joined(self.program.files.matches[file.glob], True)), "str")
            at = self.library("_file_position", names, path)
            is_there = self.plain(">=", at, self.constant(0))
            self.branch(is_there, lambda: take(file, at), lambda: search(others))

        search([file for file in site.files if file.glob])
        return Value(Var(found))

    def one_of(self, files: list[File], path: Value, take: Callable[[File], None]) -> None:
        stem = self.primitive("stem", path)

        def choose(position: int) -> None:
            if position == len(files):
                self.refuse(_UNKNOWN_FILE)
                return
            is_it = self.plain("==", stem, Value(Const(files[position].stem)))
            chosen = tuple if len(files) == 1 else lambda: take(files[position])
            self.branch(is_it, chosen, lambda: choose(position + 1))

        choose(0)
        if len(files) == 1:
            take(files[0])


def _is_primitive(node: ast.expr) -> bool:
    if isinstance(node, ast.Call) and primitive_name(node.func):
        return all(map(_is_primitive, [*node.args, *[each.value for each in node.keywords]]))
    return isinstance(node, ast.Name | ast.Constant)
