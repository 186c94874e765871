"""Python's `statistics`, but for what differs between its versions."""


def mean(data):
    """Exact numbers are added one by one, so that a slice can hide them and open their sum."""
    numbers, total = _items(data), 0
    for number in _raw(numbers):
        kind = _p.kind(number)
        if kind != "int" and kind != "Decimal":
            return _over(numbers, _p.statistics.mean(numbers))
        total = _p.statistics.add(total, number)
    if not _is_empty(numbers):
        return _over(numbers, _p.statistics.divide(total, _count(numbers)))
    return _over(numbers, _p.statistics.mean(numbers))


def fmean(data):
    numbers = _items(data)
    if _is_empty(numbers):
        raise StatisticsError("fmean requires at least one data point")
    return _over(numbers, _p.math.fsum(numbers) / _count(numbers))


def geometric_mean(data):
    numbers = _items(data)
    return _over(numbers, _p.statistics.geometric_mean(numbers))


def harmonic_mean(data):
    numbers = _items(data)
    return _over(numbers, _p.statistics.harmonic_mean(numbers))


def variance(data, xbar=None):
    numbers = _items(data)
    return _over(numbers, _p.statistics.variance(numbers, xbar))


def pvariance(data, mu=None):
    numbers = _items(data)
    return _over(numbers, _p.statistics.pvariance(numbers, mu))


def stdev(data, xbar=None):
    numbers = _items(data)
    return _over(numbers, _p.statistics.stdev(numbers, xbar))


def pstdev(data, mu=None):
    numbers = _items(data)
    return _over(numbers, _p.statistics.pstdev(numbers, mu))


def _ranked(data):
    ranked = sorted(data)
    if not ranked:
        raise StatisticsError("no median for empty data")
    return ranked


def median(data):
    ranked = _ranked(data)
    half = _len(ranked) // 2
    middle = ranked[half] if _len(ranked) % 2 else (ranked[half - 1] + ranked[half]) / 2
    return _over(_items(ranked), middle)


def median_low(data):
    ranked = _ranked(data)
    return _over(_items(ranked), ranked[(_len(ranked) - 1) // 2])


def median_high(data):
    ranked = _ranked(data)
    return _over(_items(ranked), ranked[_len(ranked) // 2])


def multimode(data):
    counts = {}
    for value in data:
        counts[value] = counts.get(value, 0) + 1
    most = max(counts.values(), default=0)
    return [value for value, count in counts.items() if count == most]


def mode(data):
    values = list(data)
    if not values:
        raise StatisticsError("no mode for empty data")
    return _over(_items(values), multimode(values)[0])


def quantiles(data, *, n=4, method="exclusive"):
    if n < 1:
        raise StatisticsError("n must be at least 1")
    ranked = sorted(data)
    if _len(ranked) < 2:
        _refuse("versions of Python differ on the quantiles of fewer than two values")
    if method not in ("inclusive", "exclusive"):
        raise ValueError(f"Unknown method: {method!r}")
    rows = _items(ranked)
    cuts = []
    for cut in range(1, n):
        # Where the cut falls, counted from the first value in nths of a place.
        place = cut * (_len(ranked) - 1) if method == "inclusive" else cut * (_len(ranked) + 1) - n
        below = min(max(place // n, 0), _len(ranked) - 2)
        past = place - below * n
        cuts.append(_over(rows, (ranked[below] * (n - past) + ranked[below + 1] * past) / n))
    return cuts
