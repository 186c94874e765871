"""Follows an object that two containers hold, or that a function found in its argument.

    ranked = sorted(rows, key=...)
    for row in ranked: row["rank"] = ...     the same row is then searched for in `rows`

Where the key is not known, the run searches the container, unless that is large.
"""

from __future__ import annotations

import ast
from collections.abc import Sequence

from tml.core.dynamic import NOTE
from tml.core.terms import Con, Const, Term, Var
from tml.languages.python import objects
from tml.languages.python.lowering.statements import Name
from tml.languages.python.scopes import Comprehension
from tml.languages.python.syntax import text_of
from tml.languages.python.translation.builder import Place, Value
from tml.languages.python.translation.compilation import Compilation
from tml.languages.python.translation.meanings import Function
from tml.languages.python.translation.names import member_name
from tml.languages.python.translation.places import Places, Trail

_ANY = Con(objects.ANY_KEY, ())
_PAIR = Con(objects.UNBOUND, ())  # an item of `items()`, whose second part is at any key
_DEEPEST = 4
_SAME_ITEMS = {"sorted", "list", "tuple", "reversed", "filter", "nlargest", "nsmallest", "iter"}

# A place whose keys are attributes (".name"), constant texts ("[text"), or "" for any other.
_Position = tuple[Name, tuple[str, ...]]


class Sharing(Places):
    def __init__(self, program: Compilation, function: Function) -> None:
        super().__init__(program, function)
        self.shared: dict[_Position, dict[_Position, None]] = {}  # each with all its group

    def steps(self, keys: Sequence[Term]) -> tuple[str, ...]:
        found = []
        for key in keys:
            match self.spelled(key):
                case Con(constructor, (Const(name),)) if constructor == NOTE:
                    found.append(f".{name}")
                case Const(str(text)):
                    found.append(f"[{text}")
                case _:
                    found.append("")
        return tuple(found)

    def share(self, one: _Position, other: _Position) -> None:
        if one != other and all(0 < len(steps) <= _DEEPEST for _, steps in (one, other)):
            group = self.shared.get(one, {one: None}) | self.shared.get(other, {other: None})
            self.shared |= dict.fromkeys(group, group)
            self.program.spend(len(group))

    def stored(self, place: Place | None, value: Value, site: object) -> None:
        if place and (found := value.place) and not value.is_scalar:
            own, steps = (place.root, self.steps(place.keys)), self.steps(found.keys)
            self.share(own, (found.root, steps))
            for link in self.links.get(found.root, ()):
                self.share(own, (link.root, self.steps([Var(key) for key in link.keys]) + steps))
        super().stored(place, value, site)

    def pass_on(self, name: Name, trail: Trail, done: set[Name]) -> None:
        for keys, new in trail:
            own = name, self.steps(keys)
            for other, steps in list(self.shared.get(own, ())):
                if (other, steps) != own and (other is name or other not in done):
                    path = self.raw([Value(_key(step)) for step in steps])
                    whole = self.library("_restored", self.read(other, False), path, new)
                    if other is name:
                        self.write(name, whole.term)
                    else:
                        self.spread(other, whole, len(steps), set(done))

    # Collections made from others

    def position(self, node: ast.expr) -> _Position | None:
        match node:
            case ast.Name() if isinstance(name := self.program.static(node, self.module), Name):
                return name, ()
            case ast.Attribute(holder, attribute) if found := self.position(holder):
                return found[0], (*found[1], f".{member_name(attribute, self.module)}")
            case ast.Subscript(holder, key) if found := self.position(holder):
                text = text_of(key)
                return found[0], (*found[1], "" if text is None else f"[{text}")
        return None

    def item_place(self, node: ast.expr) -> Place | None:
        """Where else the items of the collection that `node` gives may be."""
        if self.module.is_library or self.program.has_heap:
            return None
        match node:
            case ast.Subscript(inner, ast.Slice()):
                return self.item_place(inner)
            case ast.Call(ast.Attribute(inner, "values" | "copy"), []):
                return self.item_place(inner)
            case ast.Call(ast.Attribute(inner, "items"), []):
                place = self.item_place(inner)
                return place and place._replace(keys=(*place.keys[:-1], _PAIR))
            case ast.Call(callee, [*_, inner]):
                name = getattr(callee, "id", None) or getattr(callee, "attr", None)
                return self.item_place(inner) if name in _SAME_ITEMS else None
            case ast.ListComp(item) | ast.GeneratorExp(item) | ast.DictComp(_, item):
                return self.kept_item(node, item)
        found = self.position(node)
        return found and Place(found[0], tuple(map(_key, (*found[1], ""))), None, self.time)

    def kept_item(self, node: Comprehension, item: ast.expr) -> Place | None:
        match node.generators[0], item:
            case ast.comprehension(ast.Name(taken), source), ast.Name(kept) if taken == kept:
                return self.item_place(source)
            case ast.comprehension(ast.Tuple([_, ast.Name(taken)]), source), ast.Name(kept):
                place = self.item_place(source)
                return _second(place) if place and taken == kept else None
        return None

    def note_items(self, target: ast.expr, node: ast.expr) -> None:
        """After an assignment."""
        is_made = not isinstance(node, ast.Name | ast.Attribute) and not self.position(node)
        place = self.item_place(node) if is_made else None
        if place and place.keys[-1] is not _PAIR and (own := self.position(target)):
            self.share((own[0], (*own[1], "")), (place.root, self.steps(place.keys)))

    def inside(self, holder: Value, key: Value, is_sure: bool = True) -> Place | None:
        is_second = type(key.term) is Const and key.term.value == 1
        second = _second(holder.place) if holder.place and is_second else None
        return second or super().inside(holder, key, is_sure)

    # Results

    def give(self, value: Value) -> None:
        function, place = self.function, value.place
        if place and not value.is_scalar and not function.returned and not self.module.is_library:
            links = self.links.get(place.root, ())
            starts = [(link.root, [Var(key) for key in link.keys]) for link in links]
            for root, keys in [(place.root, []), *starts]:
                if root in function.parameters or (root.owner is not function and root.is_users):
                    function.returned = root, [self.outer_key(k) for k in (*keys, *place.keys)]
                    break
        super().give(value)

    def outer_key(self, key: Term) -> int | str:
        """A parameter's position, or a step."""
        match self.spelled(key):
            case Var(Name() as name) if name in self.function.parameters:
                return self.function.parameters.index(name)
        return self.steps([key])[0]

    def result_place(self, callee: Function, arguments: list[Value]) -> Place | None:
        if callee.returned is None:
            return None
        root, steps = callee.returned
        start: Place | None = Place(root, (), None, self.time)
        if root in callee.parameters:
            start = arguments[callee.parameters.index(root)].place
        keys = [arguments[step].term if isinstance(step, int) else _key(step) for step in steps]
        return start and Place(start.root, (*start.keys, *keys), None, self.time, start.loop)


def _key(step: str) -> Term:
    if not step:
        return _ANY
    return Con(NOTE, (Const(step[1:]),)) if step[0] == "." else Const(step[1:])


def _second(place: Place) -> Place | None:
    is_pair = bool(place.keys) and place.keys[-1] is _PAIR
    return place._replace(keys=(*place.keys[:-1], _ANY)) if is_pair else None
