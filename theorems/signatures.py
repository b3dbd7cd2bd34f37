"""The systems, folds and ready definitions that the claim language offers."""

from theorems.functions import BUILTINS, Signature, Sort

SYSTEM_FUNCTIONS = {
    "R": Signature("R(size)", 1, 1, reads_p=True),
    "I": Signature("I(i) or I(i, size)", 1, 2, reads_p=True, size_defaults_to_n=True),
    "JSI": Signature("JSI(i, j) or JSI(i, j, size)", 2, 3, reads_p=True, size_defaults_to_n=True),
    "R_given": Signature("R_given(size, i, state, j, state, ...)", 3, None, reads_p=True),
    "cutsets": Signature("cutsets(d, size) or cutsets(d, size, i)", 2, 3),
    "has_invariant_optimum": Signature("has_invariant_optimum(size)", 1, 1, Sort.TRUTH),
}

# These came later, so a file may define the names. They need a monotone system.
LATER_SYSTEM_FUNCTIONS = {
    "signature": Signature("signature(j) or signature(j, size)", 1, 2, size_defaults_to_n=True),
    "barlow_proschan": Signature(
        "barlow_proschan(i) or barlow_proschan(i, size)", 1, 2, size_defaults_to_n=True
    ),
    "fussell_vesely": Signature(
        "fussell_vesely(i) or fussell_vesely(i, size)", 1, 2, reads_p=True, size_defaults_to_n=True
    ),
    "mttf": Signature("mttf(size)", 1, 1),
}
SYSTEM_FUNCTIONS |= LATER_SYSTEM_FUNCTIONS

FUNCTIONS = BUILTINS | SYSTEM_FUNCTIONS

# The sorts of a fold's body and of its result.
FOLDS = {
    "sum": (Sort.NUMBER, Sort.NUMBER),
    "prod": (Sort.NUMBER, Sort.NUMBER),
    "all": (Sort.TRUTH, Sort.TRUTH),
    "any": (Sort.TRUTH, Sort.TRUTH),
}

# These came later, so a file may define the names.
MORE_FOLDS = {
    "count": (Sort.TRUTH, Sort.NUMBER),
    "min": (Sort.NUMBER, Sort.NUMBER),
    "max": (Sort.NUMBER, Sort.NUMBER),
    "integral": (Sort.NUMBER, Sort.NUMBER),
}

# Their body gives the reliability of the component at each position.
SYSTEM_FOLDS = {
    "reliability": (Sort.NUMBER, Sort.NUMBER),
    "optimal": (Sort.NUMBER, Sort.TRUTH),
}

EVERY_FOLD = FOLDS | MORE_FOLDS | SYSTEM_FOLDS

# They take a variable as their second argument.
OPERATORS = {
    "derivative": Signature("derivative(e, x)", 2, 2),
    "coefficient": Signature("coefficient(e, x, n)", 3, 3),
}

COHERENT, MOST_COHERENT = "coherent", 5
"""It stands for every coherent system of n components, and n may be so large."""
CHOICE = "#"
"""The number of the one in hand, as an integer that no claim can spell."""
PATHS = "paths"
"""What a witness calls that one."""

# The integers that each system reads from the claim.
SYSTEM_PARAMETERS = {
    "line-F": ("k",),
    "line-G": ("k",),
    "cycle-F": ("k",),
    "cycle-G": ("k",),
    "window-F": ("k", "m"),
    "k-out-of-n-G": ("k",),
    "k-out-of-n-F": ("k",),
    COHERENT: ("n",),
}

# Definitions that every paper has. A paper's own definition of the same name wins.
PRELUDE = {
    "fibonacci(order, x)": (
        "if x < order then 0 else if x = order then 1"
        " else sum(fibonacci(order, x - j) for j in 1..order)"
    ),
}

SYSTEM_PRELUDE = {
    "q": "1 - p",
    "cutset_dominates(i, j)": "all(cutsets(d, n, i) >= cutsets(d, n, j) for d in 0..n)",
}

# The claim's variables that each of those reads, and that a local name must therefore not hide.
SYSTEM_PRELUDE_READS = {"q": ("p",), "cutset_dominates": ("k", "n")}
