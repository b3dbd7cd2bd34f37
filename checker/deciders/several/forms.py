"""Signs of many multilinear polynomials in the same ordered reliabilities, found quickly.

The gaps between 0, the reliabilities and 1 are at least 0 and add up to 1. So a polynomial is
never negative if, written in the gaps and made homogeneous, it has no negative coefficient.
"""

from collections.abc import Iterable, Mapping
from math import comb, factorial, prod
from typing import SupportsInt

from flint import fmpz_mpoly_ctx

from checker.deciders.several.values import Poly
from checker.kernel.effort import budget
from checker.kernel.errors import TooLarge

Terms = Mapping[int, int]
"""Coefficients by the set of ranks in each term, as bits."""

_MAX_TERMS = 50_000
_BYTES = 4
_SIGN_BIT = 1 << (8 * _BYTES - 1)


class GapForms:
    def __init__(self, size: int, rising: bool) -> None:
        """A rank stands for its reliability if `rising`, and else for one minus that."""
        self._size = size
        gaps = fmpz_mpoly_ctx.get(("g", size + 1), "lex").gens()
        self._whole = sum(gaps)
        self._sums = [sum(gaps[: r + 1] if rising else gaps[r + 1 :]) for r in range(size)]
        self._packed: dict[tuple[int, int], int] = {}
        self._slots: dict[int, tuple[Poly, int, int]] = {}

    def shortfall(self, terms: Terms) -> Poly | None:
        """The polynomial in the gaps, unless that shows it never to be negative."""
        degree = max(map(int.bit_count, terms), default=0)
        # A higher degree costs more, and proves more.
        degrees = [d for d in {degree, self._size} if comb(self._size + d, d) <= budget(_MAX_TERMS)]
        if not degrees:
            raise TooLarge(f"two arrangements of {self._size} components are too large to compare")
        if any(self._is_positive(terms, d) for d in sorted(degrees)):
            return None
        return sum(self._form(ranks, degree) * c for ranks, c in terms.items())

    def _form(self, ranks: int, degree: int) -> Poly:
        factors = [factor for rank, factor in enumerate(self._sums) if ranks >> rank & 1]
        return prod(factors, start=self._whole ** (degree - len(factors)))

    def _is_positive(self, terms: Terms, degree: int) -> bool:
        """All coefficients sit side by side in one integer, each raised by its sign bit."""
        if sum(map(abs, terms.values())) * factorial(degree) >= _SIGN_BIT:
            return False
        if degree not in self._slots:
            every_term = self._whole**degree
            sign_bits = _pack([_SIGN_BIT] * len(every_term))
            self._slots[degree] = every_term, _pack(every_term.coeffs()), sign_bits
        every_term, padding, sign_bits = self._slots[degree]
        total = sign_bits
        for ranks, c in terms.items():
            if (ranks, degree) not in self._packed:
                padded = self._form(ranks, degree) + every_term
                self._packed[ranks, degree] = _pack(padded.coeffs()) - padding
            form = self._packed[ranks, degree]
            total = total + form if c == 1 else total - form if c == -1 else total + c * form
        return total & sign_bits == sign_bits


def _pack(coefficients: Iterable[SupportsInt]) -> int:
    return int.from_bytes(b"".join([int(c).to_bytes(_BYTES) for c in coefficients]))
