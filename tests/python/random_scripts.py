"""Random scripts that mostly run to their end, and that change objects through many names.

A variable's first letter is its type: n an int, s a text, l a list of ints, m a list of such lists,
d a dict of them, b a Box, z a set, g an iterator and f a function from ints to ints.
"""

import random
import re

PRELUDE = """\
class Box:
    def __init__(self, n, items):
        self.n, self.items, self.next = n, items, None
    def add(self, n):
        self.items.append(n)
        self.n += 1
        return self.n
    def __repr__(self):
        return f"Box({self.n}, {self.items})"
def say(n):
    print("say", n)
    return n
"""

# In a template, <n> is an expression, <N> a variable and <=n> a new variable for the rest of it.
_FRESH = {
    "n": ["0", "1", "2", "3", "-1", "7"],
    "s": ["'a'", "'b'", "'c'"],
    "l": ["[1, 2, 3]", "[4, 0]", "[5, 2, 2, 9]"],
    "m": ["[[1], [2, 3]]", "[[0, 1], [4], [6, 5]]"],
    "d": ["{'a': [1], 'b': [2, 3], 'c': [0]}"],
    "b": ["Box(1, [2])", "Box(0, [3, 4])"],
    "z": ["{1, 2}", "{3}"],
    "g": ["iter([1, 2, 3, 4, 5])"],
    "f": ["abs", "say"],
}
_EXPRESSIONS = {
    "n": """<n> + <n>|(<n> - <n>)|<n> * <n> % 7|len(<l>)|len(<m>)|sum(<l>)|<L>[0]|<L>[-1]|<B>.n
        say(<n>)|<L>.pop()|<B>.add(<n>)|(<n> if <t> else <n>)|(<n> or <n>)|(<n> and <n>)|<F>(<n>)
        max(<l>, default=<n>)|min(<n>, <n>)|sum(<=n> + <n> for @ in <l>)|<L>.count(<n>)|len(<Z>)
        next((<=n> for @ in <l> if <t>), n0)|6 // <n>|<M>[0][0]|next(<G>, <n>)|sum(<g>)
        len(<D>.get(<s>, <l>))|int(<t>)|<call n>|<call n>""",
    "s": "<s> + <s>[:0]|(<s> if <t> else <s>)|'abc'[<n> % 3]",
    "l": """[<n>, <n>]|[<n>]|<L>[:]|<L>[1:]|<L>[::-1]|(<l> + <l>)[:5]|list(<l>)|sorted(<l>)
        [<=n> + <n> for @ in <l>]|[<=n> for @ in <l> if <t>]|list(<g>)|sorted(<Z>)|list(range(3))
        sorted(<l>, key=<f>)|[*<l>, <n>][:5]|<call l>""",
    "m": "[<l>, <l>]|[<=l>[:] for @ in <m>]|[[<n>] for _ in range(2)]",
    "d": "{'a': <l>, 'b': <l>, 'c': [<n>]}|{<=s>: [<n>] for @ in 'abc'}",
    "b": "Box(<n>, <l>)",
    "z": "set(<l>)|{<n>, <n>}|<Z>.union(<l>)",
    "g": """iter(<l>)|(<=n> + <n> for @ in <l>)|map(<f>, <l>)|filter(<f>, <l>)|reversed(<l>)
        (<=n> for @ in <g> if <t>)|(p + q for p, q in zip(<g>, <l>))|<call g>|<call g>""",
    "f": "(lambda <=n>: @ + <n>)|(lambda <=n>, k=n1: @ + k)|<call f>",
    "t": """<n> < <n>|<n> == <n>|<n> in <L>|not <L>|<n> % 2|(<t> and <t>)|(<t> or <t>)|<l> == <l>
        <n> < <n> <= <n>|any(<=n> > <n> for @ in <l>)|<n> in <Z>|<L> is <L>|<s> in <D>""",
}
_ALIASES = {
    "l": """<L>|<L>|<M>[0]|<M>[-1]|<D>[<s>]|<B>.items|(<l> if <t> else <l>)|(<l> or <l>)
        <D>.setdefault(<s>, <l>)|max(<M>)|<D>.get(<s>, <l>)""",
    "m": "<M>|<M>[:]|sorted(<M>)|list(<D>.values())|[<l>] * 2",
    "d": "<D>|dict(<D>)",
    "b": "<B>|(<B>.next or <B>)",
    "z": "<Z>",
    "g": "<G>",
}
_SIMPLE = """<N> = <n>|<N> += <n>|<N>, <N> = <n>, <n>|<L> = <l>|<M> = <m>|<D> = <d>|<B> = <b>
    <S> = <s>|<Z> = <z>|<G> = <g>|<F> = <f>|<p>.append(<n>)|<p>.append(<n>)|<p>[0] = <n>
    <p>[-1] += <n>|<L> += <l>[:2]|<p>.extend(<l>[:2])|<p>.sort()|<p>.reverse()|<p>.insert(<n>, <n>)
    del <p>[0]|<p>[1:] = <l>[:2]|<M>.append(<l>)|<M>[0] = <l>|<D>[<s>] = <l>|<D>[<s>] += [<n>]
    <B>.n += <n>|<B>.items = <l>|<B>.next = <b>|<Z>.add(<n>)|<Z>.discard(<n>)|<Z>.update({<n>})
    <L>, <L> = <l>, <l>|<p>[0], <p>[-1] = <n>, <n>|<M>[0], <M>[-1] = <M>[-1], <M>[0]
    <L> = <L> = <l>|<N>, *<L> = <l>|print(<n>, <l>)|print(<l>, <n>)|print(<m>, <d>, <b>)
    print(f"{<L>} {<n>}")|<call n>|<call l>|<p>.extend(<=n> for @ in <g>)|print(<N>, <n>, <N>)"""
_PLACES = "<L>|<L>|<L>|<M>[0]|<M>[-1]|<D>[<s>]|<B>.items|<D>.setdefault(<s>, [<n>])"
_LOOPS = """<=n> in <L>|<=n> in <l>|<=n> in range(3)|<=l> in <M>|<=l> in <m>|<=l> in <D>.values()
    <=s>, <=l> in <D>.items()|<=n>, <=l> in enumerate(<M>)|<=n>, <=n> in zip(<l>, <l>)|<=n> in <g>
    <=b> in [<b>, <b>]|<=s> in <D>|<=n> in sorted(<Z>)"""
_ERRORS = ["IndexError", "ValueError", "ZeroDivisionError", "LookupError", "Exception"]


def _choices(templates):
    return [each.strip() for each in re.split(r"[|\n]", templates)]


class _Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.aliasing = self.random.choice([0, 0.1, 0.3])
        self.names = [kind + digit for kind in _FRESH for digit in "01"]
        self.assignable = list(self.names)
        self.functions = []  # each with the types of its result and of its parameters
        self.count = 1

    def new(self, kind):
        self.count += 1
        self.names.append(f"{kind}{self.count}")
        return self.names[-1]

    def variable(self, kind, is_assigned=False):
        names = [n for n in (self.assignable if is_assigned else self.names) if n[0] == kind]
        return self.random.choice(names + names[2:] * 2) if names else f"unused_{kind}"

    def filled(self, templates, depth, keeps_names=False):
        template, before = self.random.choice(_choices(templates)), len(self.names)
        targets = max(template.rfind(" = "), template.find("= ", 0, 7))
        made = [
            f"{kind}{self.count + n}" for n, kind in enumerate(re.findall("<=(.)>", template), 1)
        ]
        self.count += len(made)
        waiting, template = list(made), template.replace("@", "".join(made))

        def part(found):
            hole = found[1]
            if hole[0] == "=":
                return waiting.pop(0)
            if hole.isupper():
                is_target = found.start() < targets and template[found.end()] in " ,"
                return self.variable(hole.lower(), is_target)
            if hole == "p":
                return self.filled(_PLACES, 0)
            if hole.startswith("call"):
                return self.call(hole[-1], depth - 1)
            # A comprehension's variable is not in scope in what it goes over.
            is_source = template[: found.start()].endswith(" in ") or keeps_names
            self.names[before:] = [] if is_source else made
            return self.expression(hole, depth - 1)

        text = re.sub(r"<(=?\w|call \w)>", part, template)
        self.names[before:] = made if keeps_names else []
        return text

    def expression(self, kind, depth):
        if kind in _ALIASES and self.random.random() < self.aliasing:
            return self.filled(_ALIASES[kind], depth)
        if kind in "nsf" and self.random.random() < 0.35:
            return self.variable(kind)
        if depth <= 0 or (kind != "t" and self.random.random() < 0.2):
            return self.random.choice(_FRESH[kind]) if kind != "t" else self.variable("n")
        return self.filled(_EXPRESSIONS[kind], depth)

    def call(self, kind, depth):
        fitting = [each for each in self.functions if each[1] == kind]
        if not fitting:
            return self.random.choice(_FRESH[kind])
        name, _, kinds = self.random.choice(fitting)
        given = [
            self.variable(each) if self.random.random() < 0.6 else self.expression(each, depth)
            for each in kinds[: self.random.choice([-1, None])]
        ]
        return f"{name}({', '.join(given)})"

    def block(self, depth, jumps, size=None):
        before, functions = len(self.names), len(self.functions)
        count = size or self.random.randint(1, 3)
        lines = [line for _ in range(count) for line in self.statement(depth, jumps)]
        del self.names[before:], self.functions[functions:]
        return ["    " + line for line in lines]

    def statement(self, depth, jumps):
        """`jumps` are templates of the statements that can leave from here."""
        pick, inner = self.random.random(), depth - 1
        if jumps and pick < 0.15:
            return [f"if {self.expression('t', 1)}:", "    " + self.filled("|".join(jumps), 2)]
        if depth <= 0 or pick < 0.6:
            return [self.filled(_SIMPLE, 3)]
        otherwise = ["else:", *self.block(inner, jumps)] if self.random.random() < 0.3 else []
        if pick < 0.7:
            return [f"if {self.expression('t', 2)}:", *self.block(inner, jumps), *otherwise]
        if pick < 0.84:
            before = len(self.names)
            head = self.filled(_LOOPS, 2, keeps_names=True)
            body = self.block(inner, [*jumps, "break", "continue"])
            del self.names[before:]
            return [f"for {head}:", *body, *otherwise]
        if pick < 0.87:
            self.count += 1
            left, body = f"left{self.count}", self.block(inner, [*jumps, "break", "continue"])
            return [f"{left} = 3", f"while ({left} := {left} - 1) >= 0:", *body, *otherwise]
        if pick < 0.96:
            body = self.block(inner, [*jumps, "raise ValueError(<n>)"])
            handler = [f"except {self.random.choice(_ERRORS)}:", *self.block(inner, jumps)]
            # CPython runs a suspended generator's `finally` when it frees the generator.
            can_end = not any("yield" in line for line in body + handler + otherwise)
            last = ["finally:", *self.block(inner, jumps)] * (can_end and pick < 0.92)
            return ["try:", *body, *handler * (pick > 0.89 or not last), *last]
        return self.definition(inner)

    def definition(self, depth):
        result = self.random.choice("nnllgf")
        kinds = self.random.choices("nllmdb", k=self.random.randint(1, 3))
        default = self.expression(kinds[-1], 1)
        outer = self.names, self.assignable
        shared = self.random.sample(self.assignable, self.random.choice([0, 0, 1, 2]))
        self.names = list(self.names)
        parameters = [self.new(kind) for kind in kinds]
        own = [f"{self.new(kind)} = {self.random.choice(_FRESH[kind])}" for kind in "nl"]
        self.assignable = self.names[len(outer[0]) :] + shared
        head = [f"{'global' if n[1:] in ('0', '1') else 'nonlocal'} {n}" for n in shared] + own
        last = "yield <n>" if result == "g" else f"return <{result}>|return <{result.upper()}>"
        body = self.block(depth, [last], self.random.randint(1, 4))
        body += ["    " + self.filled(last, 2)]
        self.names, self.assignable = outer
        self.count += 1
        self.functions.append((name := f"function{self.count}", result, kinds))
        signature = f"def {name}({', '.join(parameters)}={default}):"
        return [signature, *["    " + line for line in head], *body]

    def script(self):
        lines = [f"{name} = {self.random.choice(_FRESH[name[0]])}" for name in self.names]
        for _ in range(self.random.randint(0, 3)):
            lines += self.definition(2)
        for _ in range(self.random.randint(2, 6)):
            body = self.block(2, [])
            if self.random.random() < 0.5:
                lines += ["try:", *body, "except Exception as error:", "    print(repr(error))"]
            else:
                lines += [line[4:] for line in body]
        shown = [name for name in self.names if name[0] not in "fgz"]
        return PRELUDE + "\n".join([*lines, f"print({', '.join(shown)}, sorted(z0), sorted(z1))\n"])


def random_script(seed):
    return _Writer(seed).script()
