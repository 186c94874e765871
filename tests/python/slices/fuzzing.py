"""Opens slice files that a stranger might send. Anything but a `tml.Error` is a fault.

python -m tests.python.slices.fuzzing mutants|shapes|calls FIRST_SEED SECONDS
"""

import ast
import json
import random
import sys
import time
import traceback
import warnings
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import tml
from tests.kit import ROOT
from tests.python.both_ways import SCRIPTS, scripts_in
from tests.python.slices.hostile import SHAPES
from tests.python.slices.kit import forged
from tests.slicefile.kit import HOLE, REST
from tml.errors import Source
from tml.languages.python.options import Options
from tml.languages.python.primitives import METHODS
from tml.languages.python.scopes import Module
from tml.languages.python.script import Script
from tml.languages.python.slicing.program_text import Code, for_slice
from tml.languages.python.slicing.statement_text import script_text
from tml.languages.python.translation.names import library_module, library_modules
from tml.languages.python.unit import Unit
from tml.machine.bytecode import Mode
from tml.program import open_slice
from tml.provenance.inputs import InputValue
from tml.provenance.recording import compile_unit, finish, number_inputs, start
from tml.slicefile import verification
from tml.slicefile.dynamic_reader import dynamic_input
from tml.slicefile.strict_json import parse
from tml.slicefile.value_reader import UnexpectedJson
from tml.slicefile.watchdog import watched

LIMITS = {"steps": 2_000_000, "string": 100_000, "memory": 300, "translation": 4}
DATA = [
    None, True, 0, 1, -1, 2, 3, 255, 10**6, {"$int": "9" * 30}, {"$int": "-" + "9" * 700}, 0.5,
    {"$real": "nan"}, {"$real": "inf"}, {"$real": "1e+308"}, "", "a", "1", "a,b\n", " 2.5", "é\0",
    "%s %99999999d", "{0.__class__}{:>999999999}", "(a*)*b", "%Y-%m-%d", "2024-01-31", "idna",
    "/etc/hostname", "~", "a" * 40, {"$decimal": "1.50"}, {"$decimal": "1E+999"},
    {"$decimal": "sNaN"}, {"$date": "2024-02-29"}, {"$datetime": "9999-12-31T23:59:59"}, [], [3, 1],
    ["b", "a"], [[1, "a"], [2]], [None, 0.5, "x"], [HOLE, 1, REST], {"$tuple": []},
    {"$tuple": [1, "a"]}, {}, {"a": 1, "b": HOLE}, [{"a": "1"}, {"b": None}], {"$set": [1, "a"]},
    {"$mapping": [[1, 2], [{"$tuple": [1]}, []]]}, {"$mapping": HOLE}, {"$class": ["P", {"x": 1}]},
    {"$class": ["ValueError", {}]}, {"$class": ["_Reading", {"_form": 1}]}, HOLE,
]  # fmt: skip
# What no input can be.
OBJECTS = [
    "len", "(lambda *given: given)", "(lambda *given: b)", "range(3)", "iter([a, b])",
    "{1: b}.items()",
    "(x for x in [a, c])", "P(a)", "ValueError(a)", "collections.Counter([b])", "frozenset([1])",
    "collections.deque([a])", "collections.defaultdict(list)", "pathlib.Path('a')", "sys.stdout",
    "datetime.timedelta(1)", "re.compile('(a)')", "re.match('(a)|b', 'a')", "1j", "P", "int",
    "csv.writer(sys.stdout)", "open('data')", "[a, b]", "(a, b)", "{a: b}",
]  # fmt: skip
WORDS = [
    "__hidden__",
    "__path__",
    "__file__",
    "__class__",
    "__dict__",
    "_p",
    "_thaw",
    "...",
    "self",
]
CLASS = "class P:\n    def __init__(self, x):\n        self.x = x\n"
_TOUCHES = ("open", "os.", "subprocess.", "socket.", "exec", "shutil.", "glob.", "import")
_watching = []


@cache
def _install_hook():
    def hook(event, arguments):
        if _watching and event.startswith(_TOUCHES):
            _watching[-1].append((event, str(arguments[0])))

    sys.addaudithook(hook)


@contextmanager
def host_untouched(path):
    """Nothing may be opened but the slice file, and the code of tml and of Python."""
    _install_hook()
    _watching.append([])
    try:
        yield
    finally:
        events = _watching.pop()
    allowed = (
        path,
        str(Path(tml.__file__).parent),
        sys.prefix,
        sys.base_prefix,
        "/proc/self/statm",
    )
    for event, subject in events:
        if event == "import":
            assert not subject.startswith("encodings.") or "utf_8" in subject, subject
        elif event != "exec":  # of a module that is imported
            assert subject.startswith(allowed) or subject in ["", *sys.path] or subject.isdigit(), (
                subject
            )


def translated_text(text, options):
    return Script(Module("__main__", Source("program", text)), options)


def opened(content, path):
    """The run in a slice file, or None if it is refused."""
    data = json.dumps(content).encode()
    quietly = warnings.catch_warnings(action="ignore")
    with host_untouched(path), quietly, tml.limited(**LIMITS), suppress(tml.Error):
        return open_slice(path, data=data)[1]
    return None


@cache
def corpus():
    texts = [text for file in sorted(SCRIPTS.iterdir()) for text in scripts_in(file.name)]
    texts += [p.read_text() for p in sorted((ROOT / "tests/python/reports").glob("*.py"))]
    return texts


def _slots(tree, kind):
    """Each place that holds a node of that kind, as a list or a dict and an index."""
    for node in ast.walk(tree):
        for field, value in ast.iter_fields(node):
            if isinstance(value, kind):
                yield vars(node), field
            elif isinstance(value, list):
                yield from [(value, at) for at, each in enumerate(value) if isinstance(each, kind)]


def _mutate(chance, tree):
    kind = chance.choice([ast.expr, ast.expr, ast.expr, ast.stmt])
    holder, key = chance.choice(list(_slots(tree, kind)))
    donor = ast.parse(ast.unparse(tree) if chance.random() < 0.7 else chance.choice(corpus()))
    other, at = chance.choice(list(_slots(donor, kind)))
    new = other[at]
    if kind is ast.stmt and chance.random() < 0.5:
        holder.insert(key, new)
        return
    if kind is ast.expr and chance.random() < 0.5:
        word = chance.choice([*"abc" * 4, *WORDS, *OBJECTS[:7], repr(chance.choice(DATA[:30]))])
        new = ast.parse(word, mode="eval").body
        if isinstance(holder[key], ast.Attribute) and word.isidentifier():
            new = ast.Attribute(holder[key].value, chance.choice([word, *sorted(METHODS)]))
    holder[key] = new


def mutant(seed, texts=None):
    """A slice whose script was changed, but is mostly spelt as tml would, so that it is run."""
    chance = random.Random(seed)
    text = chance.choice(texts or corpus())
    for _ in range(chance.choice([1, 1, 2, 4])):
        tree = ast.parse(text)
        with suppress(SyntaxError, ValueError, AssertionError, AttributeError, tml.Error):
            _mutate(chance, tree)
            ast.parse(changed := script_text(tree.body))
            text = changed
    text, names = "a = ...\nb = ...\nc = ...\n" + text, "abc"
    with suppress(tml.Error), tml.limited(**LIMITS), warnings.catch_warnings(action="ignore"):
        options = Options(declares_inputs=True, is_slice=True)
        code = watched(lambda: for_slice(Code(translated_text(text, options), None)))
        text, names = code.text, [one.name for one in code.script.inputs]
    if chance.random() < 0.1:
        at = chance.randrange(len(text))
        text = text[:at] + chance.choice(["\0", "\f", "\\", "'", "(", "\ud800", "\r"]) + text[at:]
    return forged(text, HOLE, "disclosure", **{name: chance.choice(DATA) for name in names})


def try_mutant(seed, texts=None):
    """Whether its script was run to the end."""
    content, runs = mutant(seed, texts), []
    real = verification.unclaimed_evidence
    verification.unclaimed_evidence = lambda trace: runs.append(trace) or real(trace)
    try:
        opened(content, "mutant.json")
    finally:
        verification.unclaimed_evidence = real
    for trace in runs:  # as its sender could have claimed all of it
        with suppress(tml.Error), tml.limited(**LIMITS):
            whole = type(trace)(trace.unit, trace.input_values, "obfuscation")
            trace.unit.notation.text(whole.result, budget=1000)
    return bool(runs)


def try_shape(seed):
    """One of the scripts that might be vast to translate, at a size that grows with `seed`."""
    size, which = divmod(seed, len(SHAPES))
    text = list(SHAPES.values())[which](1000 << size)
    began = time.process_time()
    opened(forged(text, HOLE, "disclosure"), "shape.json")
    assert time.process_time() - began < 3 * LIMITS["translation"], list(SHAPES)[which]
    return True


@cache
def callees():
    """Each public function of the library, and each method as one of `a`."""
    found = {f"a.{name}" for name in METHODS}
    for name in [*library_modules(), "builtins", "_containers", "_output"]:
        for node in library_module(name).parsed.tree.body:
            found |= {
                f"a.{each.name}" for each in getattr(node, "body", ()) if hasattr(each, "args")
            }
            if name[0] != "_":
                targets = [each.id for each in getattr(node, "targets", ()) if hasattr(each, "id")]
                names = [getattr(node, "name", "_"), *targets]
                found |= {f"{name}.{each.replace('__', '.')}" for each in names if each[0] != "_"}
    return sorted(each.removeprefix("builtins.") for each in found if "._" not in each)


def caller(chance, callee):
    """A script that calls `callee` with whatever its inputs are, in the way that `way` picks."""
    lines = []
    objects = chance.sample(OBJECTS, 3)
    keywords = ["key", "default", "reverse", "start", "n", "sep", "encoding", "indent", "flags"]
    for way in range(8):
        given = [chance.choice(objects) if chance.random() < 0.3 else x for x in "bca"[: way % 4]]
        given += [f"{chance.choice(keywords)}=c"] * (chance.random() < 0.1)
        holder = f"({chance.choice(objects)})." if way > 3 else "a."
        call = f"{holder + callee[2:] if callee[:2] == 'a.' else callee}({', '.join(given)})"
        lines.append(f"if way == {way}:\n    result = {call}\n")
    ending = chance.choice(["print(result)", "print(result, a, b, c)", "print(list(result))"])
    ending = f"if way % 2:\n    print(result)\nelse:\n    {ending}"
    body = "".join(lines) + ending + "\n"
    if chance.random() < 0.3:
        body = "try:\n " + body.replace("\n", "\n ") + "\nexcept Exception as e:\n print(repr(e))\n"
    used = [name for name in library_modules() if f"{name.partition('.')[0]}." in body]
    head = "".join([f"import {name}\n" for name in used]) + CLASS * ("P" in body)
    return head + "".join([f"{name} = ...\n" for name in ["way", *"abc"]]) + body


def try_calls(seed, runs=150, callee=None):
    """How many runs gave a result. They share one translation, which takes far longer than they."""
    chance = random.Random(seed)
    text = caller(chance, callee or callees()[seed % len(callees())])
    options = Options(declares_inputs=True, is_slice=True, result=chance.choice([None, "result"]))
    results = 0
    with suppress(tml.Error), tml.limited(**LIMITS), host_untouched("calls.json"):
        unit = Unit(translated_text(text, options))
        bytecode = compile_unit(unit, Mode.TRACED)
        for _ in range(runs):
            given = {one.name: chance.choice(DATA) for one in unit.inputs} | {"way": _ % 8}
            began = time.process_time()
            try:
                data = parse(json.dumps(given).encode())
                values = {
                    n: InputValue(dynamic_input(v, 2, False), fresh=True) for n, v in data.items()
                }
                inputs = number_inputs(unit, values, bytecode)
                unit.notation.text(finish(start(bytecode, inputs), inputs).result, budget=1000)
                results += 1
            except tml.Error:
                pass
            except Exception as error:
                error.add_note(f"{text}{given}")
                raise
            assert time.process_time() - began < 3, f"{text}{given}"
    return results


def try_files(unit):
    """Gives its one input, which is a file, each value that a reader takes, at each depth."""
    [file], results = unit.inputs, 0
    bytecode = compile_unit(unit, Mode.TRACED)
    for each in DATA:
        for given in (each, [each], [[each]], [{"a": each}], [{"$mapping": [["a", each]]}]):
            with suppress(tml.Error, UnexpectedJson):
                value = dynamic_input(parse(json.dumps(given).encode()), 2, False)
                if not file.shape.misfit(value):
                    values = {file.name: InputValue(value, fresh=True)}
                    inputs = number_inputs(unit, values, bytecode)
                    finish(start(bytecode, inputs), inputs)
                    results += 1
    return results


def main(kind, first, seconds):
    seed, done, faults = int(first), 0, 0
    while time.process_time() < float(seconds):
        print(seed, end="\r", file=sys.stderr, flush=True)  # which stays if the process dies
        try:
            done += {"mutants": try_mutant, "shapes": try_shape, "calls": try_calls}[kind](seed)
        except Exception:
            faults += 1
            print(f"\nseed {seed}:\n{traceback.format_exc(limit=-3)}", flush=True)
        seed += 1
    print(f"\n{seed - int(first)} scripts, {done} runs that ended, {faults} faults")


if __name__ == "__main__":
    main(*sys.argv[1:])
