"""The functions of `programs/` in plain Python, on Python's own lists, tuples and dicts.

Where the TML recurses along a list, these loop. Where it calls a library function that groups or
joins, these use a dict.
"""

from functools import reduce


def fib(n):
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def total(xs):
    return reduce(lambda total, x: total + x, xs, 0)


def mapped(xs):
    return list(map(lambda x: 2 * x + 1, xs))  # noqa: C417 - the TML calls a function too


def merge_sort(xs):
    if len(xs) < 2:
        return xs
    left, right = merge_sort(xs[::2]), merge_sort(xs[1::2])
    merged = []
    i = j = 0
    while i < len(left) and j < len(right):
        if left[i] <= right[j]:
            merged.append(left[i])
            i += 1
        else:
            merged.append(right[j])
            j += 1
    return merged + left[i:] + right[j:]


def tree_height(xs):
    def insert(x, tree):
        if tree is None:
            return None, x, None
        left, key, right = tree
        if x < key:
            return insert(x, left), key, right
        return (left, key, insert(x, right)) if x > key else tree

    def height(tree):
        return 0 if tree is None else 1 + max(height(tree[0]), height(tree[2]))

    tree = None
    for x in xs:
        tree = insert(x, tree)
    return height(tree)


def interpreted_fib(n):
    name = ("Name", "n")
    both = ("Plus", ("Again", ("Name", "m")), ("Again", ("Minus", name, ("Number", 2))))
    body = (
        "IfLess",
        name,
        ("Number", 2),
        name,
        ("Bind", "m", ("Minus", name, ("Number", 1)), both),
    )

    def lookup(name, env):
        return env[1] if name == env[0] else lookup(name, env[2])

    def evaluate(term, env):
        kind = term[0]
        if kind == "Number":
            return term[1]
        if kind == "Name":
            return lookup(term[1], env)
        if kind == "Plus":
            return evaluate(term[1], env) + evaluate(term[2], env)
        if kind == "Minus":
            return evaluate(term[1], env) - evaluate(term[2], env)
        if kind == "IfLess":
            less = evaluate(term[1], env) < evaluate(term[2], env)
            return evaluate(term[3] if less else term[4], env)
        if kind == "Bind":
            return evaluate(term[3], (term[1], evaluate(term[2], env), env))
        return evaluate(body, ("n", evaluate(term[1], env), None))

    return evaluate(("Again", ("Number", n)), None)


def delays(flights):
    groups = {}
    for row in filter(lambda row: row["origin"] == "JFK", flights):
        groups.setdefault(row["carrier"], []).append(row)
    report = []
    for carrier, rows in sorted(groups.items()):
        known = [row["dep_delay"] for row in rows if row["dep_delay"] is not None]
        report.append({"carrier": carrier, "mean_delay": sum(known) / len(known)})
    return report


def joined(flights, airlines):
    index = {}
    for airline in airlines:
        index.setdefault(airline["carrier"], []).append(airline)
    pairs = [(flight, airline) for flight in flights for airline in index[flight["carrier"]]]
    return [{"name": airline["name"], "distance": flight["distance"]} for flight, airline in pairs]
