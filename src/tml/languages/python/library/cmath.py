"""The usual parts of Python's `cmath`."""

pi = 3.141592653589793
e = 2.718281828459045


def cos(z, /):
    return _p.cmath.cos(z)


def exp(z, /):
    return _p.cmath.exp(z)


def log(z, /):
    return _p.cmath.log(z)


def log10(z, /):
    return _p.cmath.log10(z)


def phase(z, /):
    return _p.cmath.phase(z)


def polar(z, /):
    return _p.cmath.polar(z)


def sin(z, /):
    return _p.cmath.sin(z)


def sqrt(z, /):
    return _p.cmath.sqrt(z)


def tan(z, /):
    return _p.cmath.tan(z)


def rect(r, phi, /):
    return _p.cmath.rect(r, phi)
