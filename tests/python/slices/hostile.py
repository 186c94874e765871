"""Scripts that are small to send and might be vast to translate. Each takes a size."""


def nested(head, n, inner, tail=""):
    """`head` in `n` levels, with `tail` after each, at that level."""
    lines = inner.split("\n")
    for level in reversed(range(n)):
        before, after = (part.replace("N", str(level)).split("\n") for part in (head, tail))
        lines = [*before, *["    " + line for line in lines], *filter(None, after)]
    return "\n".join(lines) + "\n"


def each(template, n, joint="\n"):
    return joint.join([template.replace("M", str(i + 1)).replace("N", str(i)) for i in range(n)])


def inside(text, head="def f(x):", tail="print(f(1))"):
    return "\n".join([head, *["    " + line for line in text.splitlines()], tail, ""])


def finallies(n):
    text = "print(x)"
    for _ in range(min(n, 18)):
        body = "\n".join(["    " + line for line in text.split("\n")])
        text = f"try:\n    if x:\n        return 1\nfinally:\n{body}"
    return inside(text)


SHAPES = {
    "variables": lambda n: "x0 = 1\n" + each("xM = xN + 1", n) + f"\nprint(x{n})\n",
    "branches": lambda n: (
        "x0 = len([])\n" + each("if xN:\n    xM = 1\nelse:\n    xM = 2", n) + "\n"
    ),
    "returns": lambda n: inside(each("if x == N:\n    return N", n)),
    "live": lambda n: inside(
        each("vN = x + N", n)
        + "\n"
        + each("if x == N:\n    return N", n)
        + "\n"
        + "return ["
        + each("vN", n, ", ")
        + "]"
    ),
    "calls": lambda n: (
        each("def fN():\n    return fM()", n) + f"\ndef f{n}():\n    return 1\nf0()\n"
    ),
    "globals": lambda n: (
        each("gN = len([])", n)
        + "\n"
        + each("def fN():\n    return fM() + gN", n)
        + f"\ndef f{n}():\n    return 1\nf0()\n"
    ),
    "writes": lambda n: (
        each("def fN():\n    global gN\n    gN = 1\n    fM()", n)
        + f"\ndef f{n}():\n    f0()\nf0()\n"
    ),
    "classes": lambda n: (
        each("class CN:\n    def m(self):\n        return N", n)
        + "\nx = C0()\n"
        + each("x = CN()\nx.m()", n)
        + "\n"
    ),
    "heirs": lambda n: "class C0:\n    pass\n" + each("class CM(CN):\n    pass", n) + f"\nC{n}()\n",
    "exceptions": lambda n: (
        each("class EN(Exception):\n    pass", n)
        + "\n"
        + each("try:\n    raise EN()\nexcept Exception:\n    pass", n)
        + "\n"
    ),
    "handlers": lambda n: "try:\n    int(str([]))\n" + each("except KeyError:\n    pass", n) + "\n",
    "lambdas": lambda n: "x = [" + each("lambda: N", n, ", ") + "]\nprint(x[0]())\n",
    "arguments": lambda n: f"def f({each('aN=N', n, ', ')}):\n    pass\n" + "f()\n" * n,
    "fields": lambda n: (
        "from dataclasses import dataclass\n@dataclass\nclass C:\n"
        + each("    aN: int = 0", n)
        + "\nprint(C() == C())\n"
    ),
    "items": lambda n: "print([" + each("N", 5 * n, ", ") + "])\n",
    "entries": lambda n: "print({" + each("N: [N]", 2 * n, ", ") + "})\n",
    "targets": lambda n: each("aN", 2 * n, ", ") + f" = range({2 * n})\n",
    "assignments": lambda n: each("aN", n, " = ") + " = []\na0.append(1)\n",
    "aliases": lambda n: "a0 = []\n" + each("aM = aN\naM.append(1)", n) + "\n",
    "links": lambda n: inside(
        "\n".join(f"a{i} = [{each('aN', i, ', ')}]" for i in range(min(n, 40))) + "\na0.append(1)"
    ),
    "ors": lambda n: "x = len([])\nprint(" + each("x", 3 * n, " or ") + ")\n",
    "ands": lambda n: "x = len([])\nif " + each("x", 3 * n, " and ") + ":\n    print(1)\n",
    "comparisons": lambda n: "x = len([])\nprint(" + each("x", 3 * n, " <= ") + ")\n",
    "clauses": lambda n: "print([1 " + each("for aN in [1]", n, " ") + "])\n",
    "filters": lambda n: "print([1 for a in [1] " + each("if a", 2 * n, " ") + "])\n",
    "cases": lambda n: "match len([]):\n" + each("    case N:\n        print(N)", n) + "\n",
    "withs": lambda n: "with " + each('open("a") as fN', min(n, 18), ", ") + ":\n    print(1)\n",
    "opens": lambda n: each('fN = open("aN")\nprint(fN.read())', n) + "\n",
    "names": lambda n: 'p0 = "a"\n' + each("pM = pN + pN", n) + f"\nopen(p{n})\n",
    "choices": lambda n: (
        "def f(p):\n    return open(p).read()\n"
        + each('f("aN")', min(n, 200))
        + "\n"
        + each('def gN(p):\n    open(p)\ngN("a")', n)
        + "\n"
    ),
    "lists of names": lambda n: (
        'p0 = ["a"]\n'
        + each("pM = [pN, pN]", min(n, 12))
        + "\n"
        + each("open(p12[0][0])", n)
        + "\n"
    ),
    "yields": lambda n: inside(each("vN = x\nyield vN", n), tail="print(list(f(1)))"),
    "tested yields": lambda n: inside(each("if x:\n    yield N", n), tail="print(list(f(1)))"),
    "closures": lambda n: inside(each("vN = x\ndef gN():\n    nonlocal vN\n    vN = 1\nx = gN", n)),
    "fields of text": lambda n: 'x = len([])\nprint(f"' + each("{x}\\n", 2 * n, "") + '")\n',
    "long texts": lambda n: 't0 = "\\n"\n' + each("tM = tN", n) + f"\nprint(len(t{n}))\n",
    "finally": finallies,
    "loops": lambda n: inside(nested("for aN in x:", min(n, 18), "a0.append(a17)"), tail="f([])"),
    "tries": lambda n: inside(
        nested("try:", min(n, 18), each("x = int(x)", n), "finally:\n    print(x)")
    ),
    "functions": lambda n: nested("def fN(aN):", min(n, 90), "return a0", "x = fN(1)"),
    "comprehensions": lambda n: (
        "print(" + "[" * min(n, 90) + "1" + " for a in [1]]" * min(n, 90) + ")\n"
    ),
    "generators": lambda n: (
        "x = " + "(" * min(n, 90) + "1" + " for a in [1])" * min(n, 90) + "\nprint(list(x))\n"
    ),
    "sums": lambda n: 'x = str(1)\nprint("\\n"' + " + x" * min(n, 280) + ")\n",
    "attributes": lambda n: "import os\nprint(os" + ".path" * min(n, 280) + ")\n",
    "methods": lambda n: "x = str(1)\n" + ("x = x" + ".strip()" * 100 + "\n") * (n // 50),
    "subscripts": lambda n: "x = []\nx" + "[0]" * min(n, 280) + ".append(1)\n",
    "signs": lambda n: "print(" + "-" * 100 * n + "1)\n",
    "lambda nest": lambda n: "print(" + "lambda: " * 5 * n + "1)\n",
    "elifs": lambda n: "x = 1\nif x:\n    pass\n" + each("elif x:\n    pass", 5 * n) + "\n",
    "powers": lambda n: "print(" + each("9", min(n, 200), " ** ") + ")\n",
    "folding": lambda n: each('print(len("a" * 4000 * 4000, 1 << 99999999999))', n // 10) + "\n",
    "digits": lambda n: "print(0x" + "f" * 50 * n + " > 1)\n",
    "template": lambda n: 'print("' + "%(" * 10 * n + '" % 1, "%' + "0" * 20 * n + '" % 1)\n',
    "factories": lambda n: (
        "from dataclasses import dataclass, field\n@dataclass\nclass C:\n"
        "    a: int = field(default_factory=C)\nprint(C())\n"
    ),
    "defaults": lambda n: (
        "def f(n, memo={}):\n    memo[n] = 1\n    return memo[n]\n" * 2
        + "print(f(1), map(f, []))\n"
    ),
    "imports": lambda n: each("from csv import *", n) + "\n" + each("print(len([]))", n) + "\n",
}
