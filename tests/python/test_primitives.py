"""Python's primitives give CPython's answer or refuse, and stay within the limits."""

import decimal
import random
import subprocess
import sys
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

import tml
from tests.python.scalar_cases import MEANINGS, calls, cpython, ours
from tml.core.dynamic import Opaque
from tml.core.primitives import Failure
from tml.errors import LimitExceeded
from tml.languages.python.primitives import EXCEPTIONS, METHODS, gives, primitive, raises

LIST = Opaque("list")


def call(name, *arguments, **named):
    found = primitive(name, tuple(named))
    arguments = [*arguments, *named.values()]
    if callable(found.cost):
        found.cost(arguments)
    return found.function(*arguments)


def failure(name, *arguments):
    with pytest.raises(Failure) as caught:
        call(name, *arguments)
    return caught.value


def test_each_primitive_gives_cpythons_answer():
    answered = refused = 0
    for name, (meaning, _) in MEANINGS.items():
        for arguments in calls(name, 60):
            if (outcome := ours(name, arguments)) is None:
                refused += 1
                continue
            answered += 1
            expected = cpython(meaning, arguments)
            if type(outcome) is tuple and outcome[1] is None:
                expected = (expected[0], None)
            assert outcome == expected, (name, arguments)
            if type(outcome) is str and gives(name) in ("bool", "int", "float", "str"):
                assert type(call(name, *arguments)).__name__ == gives(name), (name, arguments)
    assert answered > refused  # most refusals are of a method with too many arguments


def test_a_product_keeps_the_sign_of_zero():
    assert repr(call("*", 0.0, -1)) == repr(call("*", -1, 0.0)) == "-0.0"


def test_every_exception_is_in_the_table_under_its_own_bases():
    assert {each for name in MEANINGS for each in raises(name)} <= set(EXCEPTIONS)
    for name, bases in EXCEPTIONS.items():
        if cls := __builtins__.get(name) or getattr(decimal, name, None):
            assert {base.__name__ for base in cls.__bases__} - {"object"} == set(bases)


def test_every_method_of_a_scalar_is_known():
    for cls in (str, int, float, complex, Decimal, datetime):
        public = {name for name in dir(cls) if name[0] != "_" and callable(getattr(cls, name))}
        assert public <= METHODS


@pytest.mark.parametrize("name", MEANINGS)
def test_a_structure_never_shows_in_an_answer(name):
    for arguments in ([LIST], [LIST, LIST], ["%s {}", LIST], [LIST, 1], ["{1}", 1, LIST]):
        outcome = ours(name, arguments)
        if type(outcome) is str:
            assert (name, outcome) in (("==", "False"), ("!=", "True"))
        elif outcome is not None:
            assert outcome[1] is None


def test_an_error_names_a_structure_by_its_class():
    assert failure("+", LIST, 1).cause == "unsupported operand type(s) for +: 'list' and 'int'"
    assert failure(".strip", LIST).name == "AttributeError"
    assert failure(".count", LIST, 1).name == "refused"


@pytest.mark.parametrize(
    "arguments",
    [
        (".format", "{0.__class__}", 1),
        (".format", "{0[0]}", "a"),
        ("format", 1000, "n"),
        (".timestamp", datetime(2020, 1, 1)),
        (".astimezone", datetime(2020, 1, 1, tzinfo=UTC)),
        (".today", date.min),
        (".strftime", date.max, "%s"),
        ("datetime.fromtimestamp", 0),
        ("is", 1000, 1000),
        ("same", float("nan"), float("nan")),
        (".isalpha", "\U00011f04"),
        ("str", 10**5000),
    ],
    ids=lambda arguments: arguments[0],
)
def test_what_depends_on_the_host_is_refused(arguments):
    assert failure(*arguments).name == "refused"


@pytest.mark.parametrize(
    "arguments",
    [
        ("*", "ab", 10**12),
        ("**", 3, 10**12),
        ("<<", 1, 10**12),
        ("format", 1.5, "999999999999"),
        ("format", 1.5, ".٩٩٩٩٩٩٩٩٩f"),
        ("percent", "%99999999999.1f", [1.5]),
        ("percent", "%*d", [10**12, 1]),
        ("percent", "%.999999999f", [1.5]),
        (".format", "{:{}}", 1, 10**12),
        (".ljust", "a", 10**12),
        (".expandtabs", "\t" * 100, 10**9),
        (".replace", "a" * 10**5, "", "b" * 10**5),
        ("join", "a" * 10**5, [""] * 10**4),
        ("decimal.Decimal", "1e999999999"),
        ("decimal.Decimal", 10**5000),
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_huge_result_is_stopped_before_it_is_made(arguments):
    with pytest.raises(LimitExceeded):
        call(*arguments)


def test_splitting_counts_its_pieces_as_memory():
    with tml.limited(memory=10), pytest.raises(LimitExceeded):
        call(".split", "a " * 100_000)


def test_decimals_ignore_the_hosts_context():
    with decimal.localcontext(prec=2, rounding=decimal.ROUND_UP, capitals=0) as context:
        context.clear_flags()
        assert call("/", Decimal(1), 3) == Decimal("0." + "3" * 28)
        assert call("format", Decimal("2.665"), ".2f") == "2.66"
        assert call("str", Decimal("1e5")) == "1E+5"
        assert call("<", Decimal(1), 1.5)
        assert call(".quantize", Decimal("2.5"), 1, rounding="ROUND_HALF_UP") == 3
        assert not any(context.flags.values())


def test_a_set_of_numbers_has_cpythons_order():
    chance = random.Random(1)
    for size in (1, 4, 5, 6, 19, 20, 80, 400):
        for make in (lambda n: n, lambda n: n * 64, lambda n: n / 4, lambda n: (n, n % 3)):
            members = [make(n) for n in chance.sample(range(-500, 500), size)]
            order = call("set_order", [[*m] if type(m) is tuple else m for m in members])
            assert [members[position] for position in order] == list(set(members))
    assert call("set_order", [3, "a", 1]) == [0, 1, 2]


def test_a_sum_of_floats_is_compensated():
    assert call("compensated", [0.1] * 10) == 1.0
    assert call("compensated", [1, 1e100, 1.0, -1e100]) == 1.0
    assert repr(call("compensated", [1, True])) == "2"


def test_dates_are_written_and_read_as_cpython_does():
    chance = random.Random(2)
    forms = ["%Y-%m-%d %H:%M:%S.%f%z", "%d/%m/%y", "%b %d, %Y %I:%M %p", "%A %B %Y"]
    forms += ["%Y%j", "%Y%m%d%H%M"]
    for _ in range(200):
        moment = datetime.fromtimestamp(chance.uniform(-2e9, 4e9), UTC)
        every = "%a %c %D %e %F %G %k %l %r %R %T %u %U %V %w %W %x %X %Z %%c {0} %-d %-m"
        assert call(".strftime", moment, every) == moment.strftime(every)
        for form in forms:
            text = call("format", moment, form)
            assert text == moment.strftime(form)
            cut = chance.randrange(len(text))
            for each in (text, text.upper(), text[:cut] + text[cut + 1 :], text + "1"):
                outcome, expected = (
                    ours("datetime.strptime", (each, form)),
                    cpython(datetime.strptime, (each, form)),
                )
                assert outcome in (expected, (expected[0], None), None), (each, form)
                assert outcome or form == forms[0]


def test_slow_modules_are_imported_on_demand():
    script = (
        "import sys; from tml.languages.python.primitives import primitive as p\n"
        "p('.replace').function('a', 'a', 'b'); p('+').function(1, 2); p('.quantize')\n"
        "assert not {'decimal', 'datetime'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
