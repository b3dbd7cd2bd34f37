"""Formulas as authors write them in LaTeX. What has two readings is refused, with both."""

from collections.abc import Collection

from claimdb.latex.cursor import Notation
from claimdb.latex.formulas import read
from claimdb.latex.tokens import tokenized
from theorems.errors import InputError, at_column
from theorems.limits import MAX_EXPRESSION_LENGTH
from theorems.render import render

__all__ = ["converted"]

# What a Python or TOML string makes of \binom, \frac, \alpha and \varphi.
_SWALLOWED = "\b\f\a\v"


def converted(text: str, variables: Collection[str] = (), functions: Collection[str] = ()) -> str:
    """The formula in the claim language, or an `InputError` with the column and the cause.

    Before a bracket, one of the `variables` is a factor and one of the `functions` is applied.
    """
    if len(text) > MAX_EXPRESSION_LENGTH:
        raise InputError(f"a formula may have at most {MAX_EXPRESSION_LENGTH:,} characters")
    for column, (before, character) in enumerate(zip(f" {text}", text, strict=False), 1):
        if character in _SWALLOWED:
            raise at_column(column, "a backslash was taken for an escape; use a raw string")
        if character == "%" and before != "\\" and "\n" not in text[column:]:
            raise at_column(column, r"% begins a comment in LaTeX; write \bmod for a remainder")
    names = {name.partition("[")[0].strip() for name in variables}
    whole = read(tokenized(text), Notation(names, functions)).whole
    try:
        return render(whole)
    except RecursionError:
        raise InputError("the formula nests too deep") from None
