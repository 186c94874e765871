"""The time that a step can take: endless loops of the worst work, stopped by the step limit."""

import gc
import json
import time
from itertools import product

import tml
from tml.core import terms
from tml.core.primitives import PRIMITIVES
from tml.core.scalars import Char
from tml.errors import LimitExceeded
from tml.machine.bytecode import Mode
from tml.machine.compiler import compile_term
from tml.machine.loop import Machine
from tml.machine.stops import Raised
from tml.machine.values import make_list

ORDINARY = "fun fib n = if n < 2 then n else fib (n - 1) + fib (n - 2); fib 99"


def texts(length):
    """Narrow and wide, near misses for a search, numerals, and escapes to write and to read."""
    half = length // 2
    yield from [unit * (length // len(unit)) for unit in ("a", "😀", " ", "0", "7", "\\n")]
    yield "a" * length + "😀"
    yield "a" * half + "baa"
    yield "".join(chr(0x10000 + code) for code in range(length))


SAMPLES = {
    "int": [2, 17, 200, *[-(7**digits) for digits in (22, 700, 40_000)], 7**1400, 7**80_000],
    "real": [1.5, 0.1 + 0.2, 1.7e308, 1.2345678901234567e-300, 5e-324],
    "bool": [True],
    "char": [Char("a"), Char("😀")],
    "string": ["a", "2.2250738585072011e-308", *texts(60), *texts(180), *texts(2400)],
    "char list": [make_list([Char("a")] * 10_000)],
    "string list": [make_list([text] * 1_000) for text in ("", "😀" * 60)],
}
SAMPLES["string"] += texts(100_000)
SAMPLES["'num"] = SAMPLES["int"] + SAMPLES["real"]
SAMPLES["'ord"] = SAMPLES["''a"] = SAMPLES["'num"] + SAMPLES["string"]
RADIXES = [2, 10, 16]


def repeated(work, setting=""):
    return f"{setting}; fun loop n = ({work}; loop n); loop 0"


def lists(item):
    make = f"let val x = {item} in List.tabulate (1000, fn _ => x) end"
    return f"val a = {make} val b = {make}"


def listed(template, count=3000, separator=", "):
    return separator.join(template.format(at) for at in range(count))


WIDE = f"fun wide x = ({listed('x')}) val a = wide 0 val b = wide 0"
TREES = """datatype t = L | N of t * t
fun layer (xs, step) = let val v = Map.fromList (ListPair.zip (List.tabulate (300, fn i => i), xs))
  fun at i = valOf (Map.find (v, i mod 300))
  in List.tabulate (300, fn i => N (at (i * step), at (i * step + 1))) end
fun tree step = hd (foldl (fn (_, xs) => layer (xs, step)) (List.tabulate (300, fn _ => L))
  (List.tabulate (24, fn i => i)))
val a = tree 7 val b = tree 11"""
CHAINS = """datatype t = Z | S of t fun chain 0 = Z | chain n = S (chain (n - 1))
val x = chain 1000 val y = chain 1000
val a = List.tabulate (1000, fn _ => x) val b = List.tabulate (1000, fn _ => y)"""
ARMS = f"datatype t = {listed('C{}', separator='|')} fun f x = case x of "
PROGRAMS = {
    "lists of long strings": repeated("a = b", lists('StringCvt.padLeft #"a" 900000 ""')),
    "lists of wide strings": repeated("a = b", lists('StringCvt.padLeft #"😀" 900000 ""')),
    "lists of long integers": repeated("a = b", lists("IntInf.pow (7, 20000)")),
    "long lists": repeated("a = b", "val a = List.tabulate (200000, ~) val b = map ~ (map ~ a)"),
    "trees that share differently": repeated("a = b", TREES),
    "shared chains": repeated("a = b", CHAINS),
    "wide tuples": repeated("a = b", WIDE),
    "a far field": repeated("#3000 a", WIDE),
    "a far arm": repeated("f C2999", ARMS + listed("C{0} => {0}", separator="|")),
    "a search with a needle of half the text": repeated(
        "String.isSubstring part text",
        'fun run n = StringCvt.padLeft #"a" n "" val part = run 400000 ^ "baa"'
        " val text = run 402000",
    ),
    "division of a million digits": repeated(
        "a div b", "val a = IntInf.<< (1, 3300000) - 1 val b = IntInf.<< (1, 1650000) - 3"
    ),
}


def seconds_a_step(term, inputs, steps):
    """Processor time. 0 if the run ends for another reason."""
    bytecode = compile_term(term, list(inputs), Mode.PLAIN)
    with tml.limited(steps=steps, string=1_000_000, integer=1_000_000):
        machine = Machine(bytecode, [(value, 0) for value in inputs.values()])
        started = time.process_time()
        try:
            machine.run()
        except LimitExceeded as error:
            if error.name == "steps":
                return (time.process_time() - started) / machine.watch.steps
        except Raised:
            pass
    return 0


def of_program(source, steps=20_000_000):
    # As a function's body, so that no declaration is taken for an input.
    setting, _, last = source.rpartition("; ")
    unit = tml.parse(f"let {setting} in {last} end")._unit
    found = seconds_a_step(unit.term, {}, steps)
    assert found, f"this should have run until the step limit: {source[-80:]}"
    return found


def of_call(primitive, arguments, steps):
    inputs = {terms.Variable("x"): argument for argument in arguments}
    loop, turn = terms.Variable("loop"), terms.Variable("turn")
    body = terms.App(terms.Var(loop), terms.Var(turn))
    for _ in range(10):
        call = terms.Prim(primitive, tuple(map(terms.Var, inputs)))
        body = terms.Let(terms.Variable("unused"), call, body)
    return seconds_a_step(terms.App(terms.Fun(loop, turn, body), terms.Const(0)), inputs, steps)


def of_primitive(primitive):
    """Its worst over the samples. A short run of each finds the ones worth a longer run."""
    types = primitive.type.split(" -> ")[0].split(" * ")
    pools = [SAMPLES[each] for each in types]
    if primitive.name in ("Prim.inRadix", "Prim.readInt"):
        pools[0] = RADIXES
    calls = list(product(*pools))
    if types[0].startswith("'"):
        calls = [call for call in calls if type(call[0]) is type(call[-1])]
    calls.sort(key=lambda call: of_call(primitive, call, 5_000))
    return max(min(of_call(primitive, call, 200_000) for _ in range(3)) for call in calls[-4:])


def measure():
    """The time of an ordinary step, and the worst of each primitive and each program."""
    ordinary = min(of_program(ORDINARY) for _ in range(3))
    # The work of `exnName` is the walk of its argument, which the programs cover.
    found = {f"`{n}`": of_primitive(each) for n, each in PRIMITIVES.items() if n != "exnName"}
    assert all(found.values()), [name for name in found if not found[name]]
    found |= {name: of_program(source) for name, source in PROGRAMS.items()}
    return found | {"ordinary": min(ordinary, of_program(ORDINARY))}


if __name__ == "__main__":
    gc.disable()  # as the commands do
    print(json.dumps(measure()))
