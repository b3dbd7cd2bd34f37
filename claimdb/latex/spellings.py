"""The many ways to write one sign, and the one that the reader knows each by."""

import unicodedata

from theorems import syntax
from theorems.functions import BUILTINS
from theorems.hints import ASYMPTOTICS, MATRICES


def table(*rows: tuple[str, str]) -> dict[str, str]:
    return {spelling: meaning for spellings, meaning in rows for spelling in spellings.split()}


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"""
GREEK = {
    f"\\{name}": unicodedata.lookup(
        f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name.replace('mbd', 'md')}"
    )
    for name in _GREEK.split()
}
VARIANTS = table(
    (r"\varepsilon", "ε"), (r"\varphi", "φ"), (r"\vartheta", "θ"), (r"\varrho", "ρ"), (r"\ell", "l")
)
GAP, ROW, DOTS = r"\quad", "\\\\", r"\dots"
SIGNS = {letter: command for command, letter in GREEK.items()} | table(
    (r"\le \leq \leqslant \leqq ≤ ⩽", "<="),
    (r"\ge \geq \geqslant \geqq ≥ ⩾", ">="),
    (r"\ne \neq ≠", "!="),
    (r"\lt", "<"),
    (r"\gt", ">"),
    (r"\coloneqq \coloneq \colonequals \triangleq ≔", ":="),
    (r"\colon", ":"),
    (r"\equiv", "≡"),
    (r"\nequiv", "≢"),
    (r"\approx", "≈"),
    (r"\divides \backslash ∣", r"\mid"),
    ("∤", r"\nmid"),
    ("∈", r"\in"),
    ("∞", r"\infty"),
    ("∑", r"\sum"),
    ("∏", r"\prod"),
    ("− –", "-"),
    (r"\cdot \cdotp \times · × ⋅", "*"),
    (r"\div \slash ÷", "/"),
    (r"\vert", "|"),
    (r"\lbrack", "["),
    (r"\rbrack", "]"),
    (r"\lbrace", r"\{"),
    (r"\rbrace", r"\}"),
    ("⌊", r"\lfloor"),
    ("⌋", r"\rfloor"),
    ("⌈", r"\lceil"),
    ("⌉", r"\rceil"),
    (r"\dfrac \tfrac \cfrac \nicefrac \sfrac", r"\frac"),
    (r"\dbinom \tbinom", r"\binom"),
    (r"\ldots \cdots \dotsb \dotsc \dotsm \dotso …", DOTS),
    (r"\qquad \hfill \enspace", GAP),
    (r"\cr", ROW),
    (r"\sb", "_"),
    (r"\sp", "^"),
    (r"\land \wedge", "and"),
    (r"\lor \vee", "or"),
    (r"\neg \lnot", "not"),
    (r"\implies \Rightarrow \Longrightarrow ⟹ ⇒", "implies"),
    (r"\iff \Leftrightarrow \Longleftrightarrow ⟺ ⇔", "iff"),
    (r"\forall ∀", "for"),
    (r"\bmod", "mod"),
)
NEGATED = {"≡": "≢", r"\mid": r"\nmid", "|": r"\nmid"} | syntax.NEGATED
INTEGER_LETTERS = frozenset("jklmnp")
ORDERS = words("< <= > >=")
RELATIONS = ORDERS | words(r"= := != ≡ ≢ ≈ \mid \nmid \in")
OPERATORS = words("+ - * /")
CONNECTIVES = words("and or implies iff")
ENDS_OF_A_SIDE = RELATIONS | CONNECTIVES | {",", GAP, "for", "if"}
OPENING = words(r"( [ { \{ \lfloor \lceil \lvert \cases")
CLOSING = words(r") ] } \} \rfloor \rceil \rvert \endcases")

FUNCTIONS = {name: name for name, function in BUILTINS.items() if function.most != 0} | table(
    ("ln", "log"),
    ("arcsin", "asin"),
    ("arccos", "acos"),
    ("arctan", "atan"),
    ("sgn", "sign"),
    ("binom", "binomial"),
)
RECIPROCALS = table(("sec", "cos"), ("csc", "sin"), ("sech", "cosh"), ("csch", "sinh"))
COTANGENTS = {"cot": ("cos", "sin"), "coth": ("cosh", "sinh")}
CIRCULAR = words("sin cos tan cot sec csc sinh cosh tanh coth sech csch")
OPERATOR_NAMES = words("arcsin arccos arctan exp log ln gcd lcm min max") | CIRCULAR
CUSTOMARY = table(
    ("F_", "fibonacci"),
    ("L_", "lucas"),
    ("H_", "harmonic"),
    ("C_", "catalan"),
    ("C(", "binomial"),
    (r"\Gamma(", "gamma"),
    (r"\zeta(", "zeta"),
    (r"\phi( \varphi(", "totient"),
    (r"\mu(", "mobius"),
)
"""What a letter means by custom, before a subscript or a bracket."""

LACKING = table(
    (DOTS, r"dots leave the terms to be guessed; write \sum or \prod with its limits"),
    (r"\pm \mp ±", "this has two readings, + and -; check each by itself"),
    (r"\lim \limsup \liminf \sim \asymp \ll \gg \to \rightarrow", ASYMPTOTICS),
    (r"\det \matrix", MATRICES),
    (r"' \prime", r"a prime may mark a derivative or another name; write \frac{d}{dx}(...)"),
    (r"\lg", r"this has two readings, \log_2 and \log_{10}; write the one that is meant"),
    (r"\ast", r"this has two readings, a product and a convolution; write \cdot for a product"),
    (":=", "this is a definition, which asserts nothing"),
)
