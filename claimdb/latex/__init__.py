"""Formulas as authors write them in LaTeX. What has two readings is refused, with both."""

import re
from collections.abc import Collection

from claimdb.latex.cursor import Notation
from claimdb.latex.formulas import read
from claimdb.latex.tokens import tokenized
from theorems.errors import InputError, at_column
from theorems.limits import MAX_EXPRESSION_LENGTH
from theorems.render import render

__all__ = ["converted"]

_NOT_LATEX = (
    # What a Python string makes of \binom, \frac, \alpha, \varphi and \times.
    (r"[\x07\x08\x0b\x0c]|\t(?=imes|ext|frac|heta)", "a backslash was lost; use a raw string"),
    (r"(?<!\\)%(?=[^\n%]*\Z)", r"% begins a comment in LaTeX; write \bmod for a remainder"),
    (
        r"\s!(?==)|\A[^\\]*!(?==)",
        r"this has two readings: a factorial or 'differs from'; write '! =' or \ne",
    ),
)


def converted(
    text: str,
    variables: Collection[str] = (),
    functions: Collection[str] = (),
    as_conditions: bool = False,
) -> str:
    """The formula in the claim language, or an `InputError` with the column and the cause.

    Before a bracket, one of the `variables` is a factor and one of the `functions` is applied.
    With `as_conditions`, a comma means "and", as in a list of hypotheses.
    """
    if len(text) > MAX_EXPRESSION_LENGTH:
        raise InputError(f"a formula may have at most {MAX_EXPRESSION_LENGTH:,} characters")
    for pattern, cause in _NOT_LATEX:
        if found := re.search(pattern, text):
            raise at_column(found.end(), cause)
    names = {name.partition("[")[0].strip() for name in variables}
    whole = read(tokenized(text), Notation(names, functions), as_conditions).whole
    try:
        return render(whole)
    except RecursionError:
        raise InputError("the formula nests too deep") from None
