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


class float_info:
    max = 1.7976931348623157e308
    min = 2.2250738585072014e-308
    epsilon = 2.220446049250313e-16
    dig = 15
    mant_dig = 53
