"""`sys.argv` is an input, which the translator knows."""

maxsize = 9223372036854775807
stdout = _Standard("<stdout>")
stderr = _Standard("<stderr>")


def exit(status=None, /):
    raise SystemExit(status)


def setrecursionlimit(limit, /):
    _set_recursion_limit(_p.index(limit))


def getrecursionlimit():
    return _most_frames() + 20
