"""The functions of integers, each straight from its definition or from sympy, never from FLINT."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from checker.kernel.errors import Undefined, Unsupported
from checker.witness.conventions import is_integer


def integer(value: Any, least: int | None = None) -> int:
    if not is_integer(value):
        raise Undefined("an index is not an integer")
    whole: int = math.floor(value)
    if least is not None and whole < least:
        raise Undefined(f"an argument is below {least}")
    return whole


def _sympy(name: str, *args: int) -> Any:
    import sympy

    return getattr(sympy, name)(*args)


def _exact(name: str, *args: int) -> int | Fraction:
    value = _sympy(name, *args)
    return int(value) if value.q == 1 else Fraction(int(value.p), int(value.q))


def _is_prime(n: int) -> bool:
    if n > 10**10:  # below that, trial division takes less time than loading sympy
        return bool(_sympy("isprime", n))
    return n > 1 and all(n % d for d in range(2, math.isqrt(n) + 1))


def divisors(number: Any) -> list[int]:
    return [int(x) for x in _sympy("divisors", integer(number, 1))]


def _factors(x: Any, count: int, step: int) -> Any:
    return math.prod(x + step * j for j in range(count))


def _binomial(top: Any, count: int) -> Any:
    if count < 0:
        return 0
    if isinstance(top, int) and top >= 0:
        return math.comb(top, count)
    return _factors(top, count, -1) * Fraction(1, math.factorial(count))


def _congruent(left: Any, right: Any, modulus: int) -> bool:
    if not all(isinstance(x, int | Fraction) for x in (left, right)):
        raise Unsupported("a congruence needs rational numbers")
    try:
        a, b = (x.numerator * pow(x.denominator, -1, modulus) % modulus for x in (left, right))
    except ValueError:
        raise Undefined("the modulus is 0, or shares a factor with a denominator") from None
    return bool(a == b)


def _reciprocals(numbers: range) -> Fraction:
    """Added in halves, since a long sum taken in order spends its time on ever larger gcds."""
    if len(numbers) < 2:
        return sum((Fraction(1, x) for x in numbers), Fraction(0))
    return _reciprocals(numbers[: len(numbers) // 2]) + _reciprocals(numbers[len(numbers) // 2 :])


def _two_step(first: int, second: int, n: int) -> int:
    for _ in range(abs(n)):
        first, second = (second, first + second) if n > 0 else (second - first, first)
    return first


def _triangle(n: int, k: int, weight: Callable[[int, int], int]) -> int:
    """T(m + 1, j) = weight(m, j) T(m, j) + T(m, j - 1), from T(0, 0) = 1."""
    if not 0 <= k <= n:
        return 0
    row = [1] + [0] * k
    for m in range(n):
        row = [weight(m, j) * x + (row[j - 1] if j else 0) for j, x in enumerate(row)]
    return row[k]


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "gcd": lambda *args: math.gcd(*map(integer, args)),
    "lcm": lambda *args: int(_sympy("ilcm", *(abs(integer(x)) for x in args))),
    "divides": lambda a, b: math.gcd(integer(a), integer(b)) == abs(a),
    "congruent": lambda a, b, m: _congruent(a, b, integer(m)),
    "is_prime": lambda n: _is_prime(integer(n)),
    "totient": lambda n: _exact("totient", integer(n, 1)),
    "mobius": lambda n: _exact("mobius", integer(n, 1)),
    "factorial": lambda n: math.factorial(integer(n, 0)),
    "binomial": lambda top, count: _binomial(top, integer(count)),
    "rising": lambda x, n: _factors(x, integer(n, 0), 1),
    "falling": lambda x, n: _factors(x, integer(n, 0), -1),
    "fibonacci": lambda n: _two_step(0, 1, integer(n)),
    "lucas": lambda n: _two_step(2, 1, integer(n)),
    "catalan": lambda n: math.comb(2 * integer(n, 0), integer(n)) // (integer(n) + 1),
    "harmonic": lambda n: _reciprocals(range(1, integer(n, 0) + 1)),
    # sympy's versions differ in the sign of this one.
    "bernoulli": lambda n: Fraction(-1, 2) if n == 1 else _exact("bernoulli", integer(n, 0)),
    "stirling1": lambda n, k: _triangle(integer(n, 0), integer(k), lambda m, _: m),
    "stirling2": lambda n, k: _triangle(integer(n, 0), integer(k), lambda _, j: j),
    "bell": lambda n: _exact("bell", integer(n, 0)),
    "partitions": lambda n: _exact("partition", integer(n)) if integer(n) >= 0 else 0,
}
