"""Python's `math`."""

pi = 3.141592653589793
e = 2.718281828459045
tau = 6.283185307179586
inf = _p.float("inf")
nan = _p.float("nan")


def acos(x, /):
    return _p.math.acos(x)


def acosh(x, /):
    return _p.math.acosh(x)


def asin(x, /):
    return _p.math.asin(x)


def asinh(x, /):
    return _p.math.asinh(x)


def atan(x, /):
    return _p.math.atan(x)


def atanh(x, /):
    return _p.math.atanh(x)


def cbrt(x, /):
    return _p.math.cbrt(x)


def ceil(x, /):
    return _p.math.ceil(x)


def cos(x, /):
    return _p.math.cos(x)


def cosh(x, /):
    return _p.math.cosh(x)


def degrees(x, /):
    return _p.math.degrees(x)


def erf(x, /):
    return _p.math.erf(x)


def erfc(x, /):
    return _p.math.erfc(x)


def exp(x, /):
    return _p.math.exp(x)


def exp2(x, /):
    return _p.math.exp2(x)


def expm1(x, /):
    return _p.math.expm1(x)


def fabs(x, /):
    return _p.math.fabs(x)


def factorial(x, /):
    return _p.math.factorial(x)


def floor(x, /):
    return _p.math.floor(x)


def frexp(x, /):
    return _p.math.frexp(x)


def gamma(x, /):
    return _p.math.gamma(x)


def isfinite(x, /):
    return _p.math.isfinite(x)


def isinf(x, /):
    return _p.math.isinf(x)


def isnan(x, /):
    return _p.math.isnan(x)


def isqrt(x, /):
    return _p.math.isqrt(x)


def lgamma(x, /):
    return _p.math.lgamma(x)


def log10(x, /):
    return _p.math.log10(x)


def log1p(x, /):
    return _p.math.log1p(x)


def log2(x, /):
    return _p.math.log2(x)


def modf(x, /):
    return _p.math.modf(x)


def radians(x, /):
    return _p.math.radians(x)


def sin(x, /):
    return _p.math.sin(x)


def sinh(x, /):
    return _p.math.sinh(x)


def sqrt(x, /):
    return _p.math.sqrt(x)


def tan(x, /):
    return _p.math.tan(x)


def tanh(x, /):
    return _p.math.tanh(x)


def trunc(x, /):
    return _p.math.trunc(x)


def ulp(x, /):
    return _p.math.ulp(x)


def atan2(x, y, /):
    return _p.math.atan2(x, y)


def comb(x, y, /):
    return _p.math.comb(x, y)


def copysign(x, y, /):
    return _p.math.copysign(x, y)


def fmod(x, y, /):
    return _p.math.fmod(x, y)


def ldexp(x, y, /):
    return _p.math.ldexp(x, y)


def nextafter(x, y, /):
    return _p.math.nextafter(x, y)


def pow(x, y, /):
    return _p.math.pow(x, y)


def remainder(x, y, /):
    return _p.math.remainder(x, y)


def log(x, base=_Unbound(), /):
    return _p.math.log(x, base) if _is_given(base) else _p.math.log(x)


def perm(n, k=None, /):
    return _p.math.perm(n, k)


def isclose(a, b, *, rel_tol=1e-09, abs_tol=0.0):
    return _p.math.isclose(a, b, rel_tol=rel_tol, abs_tol=abs_tol)


def gcd(*integers):
    divisor = 0
    for each in integers:
        divisor = _p.math.gcd(divisor, each)
    return divisor


def lcm(*integers):
    multiple = 1
    for each in integers:
        multiple = _p.math.lcm(multiple, each)
    return multiple


def hypot(*coordinates):
    return _p.math.hypot(_items(coordinates))


def dist(p, q, /):
    return _p.math.dist(_items(p), _items(q))


def fsum(iterable, /):
    numbers = _items(iterable)
    return _over(numbers, _p.math.fsum(numbers))


def prod(iterable, /, *, start=1):
    product = start
    factors = _items(iterable)
    for factor in _raw(factors):
        product = product * factor
    return _over(factors, product)
