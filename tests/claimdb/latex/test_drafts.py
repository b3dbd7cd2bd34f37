import re
from random import Random

import pytest

from claimdb import InputError
from claimdb.drafts import drafted
from theorems.loader import load_papers

THEOREMS = r"\newtheorem{thm}{Theorem}\newtheorem{lem}[thm]{Lemma}\newtheorem{dfn}{Definition}"


@pytest.fixture
def draft(tmp_path):
    """The paper that a source gives, once its draft has been loaded."""
    (tmp_path / "paper").mkdir()

    def paper_from(body, preamble=THEOREMS, kind="article", encoding="utf-8"):
        source = f"\\documentclass{{{kind}}}{preamble}\n\\begin{{document}}\n{body}\n"
        path = tmp_path / "paper" / "main.tex"
        path.write_text(source + "\\end{document}", encoding=encoding)
        made = drafted(path, "p")
        paper_from.warnings = "\n".join(made.warnings)
        (tmp_path / "p.toml").write_text(made.text, encoding="utf-8")
        [paper] = load_papers([tmp_path / "p.toml"])
        assert all(claim.draft for claim in paper.claims)
        return paper

    return paper_from


def ids(paper):
    return " ".join(claim.id.removeprefix("p/") for claim in paper.claims)


def reading(claim):
    if not (formula := claim.readings[0].formula):
        return f"unchecked: {claim.readings[0].unchecked}"
    parts = (formula.integers, formula.reals, formula.given, [formula.statement])
    return " | ".join(", ".join(part) for part in parts)


T, E = r"\begin{thm}x\end{thm}", r"\begin{equation}x\end{equation}"


@pytest.mark.parametrize(
    ("preamble", "body", "expected"),
    [
        (THEOREMS, rf"{T}\begin{{lem}}x\end{{lem}}\begin{{dfn}}x\end{{dfn}}", "thm-1 lem-2 def-1"),
        (
            r"\newtheorem{thm}{Theorem}[subsection]\numberwithin{equation}{section}",
            rf"\section{{A}}{E}\subsection{{B}}{T}\section*{{C}}{E}\appendix\section{{D}}{E}{T}",
            "eq-1.1 thm-1.1.1 eq-1.2 eq-A.1 thm-A.0.1",
        ),
        (r"\newtheorem*{thm}{Main Theorem}", T + T, "thm-u1 thm-u2"),
        (r"\newtheorem{thm}[equation]{Theorem}", E + T + E, "eq-1 thm-2 eq-3"),
        (THEOREMS + r"\makeatletter\let\c@equation\c@thm\makeatother", T + E, "thm-1 eq-2"),
        (
            r"\declaretheorem[name=Lemma,numberwithin=section]{thm}\declaretheorem[sibling=thm]{fact}",
            rf"\setcounter{{section}}{{3}}\section{{A}}{T}\begin{{fact}}x\end{{fact}}",
            "lem-4.1 fact-4.2",
        ),
        (THEOREMS, rf"{{\renewcommand\thethm{{\Roman{{thm}}}}{T}}}{T}", "thm-I thm-2"),
        (
            "",
            r"\begin{align}a\label{a}\\b\nonumber\\\begin{cases}1\\2\end{cases}\\c\tag{\ref{a}'}"
            r"\end{align}\[x\tag{T}\]\begin{gather*}a\\b\end{gather*}$$x\eqno(9)$$" + E,
            "eq-1 eq-2 eq-1p eq-T eq-9 eq-3",
        ),
        (
            r"\usepackage{ntheorem}\theoremnumbering{Alph}\newtheorem{thm}{Theorem}"
            r"\theoremstyle{nonumberplain}\renewtheorem{lem}{Lemma}",
            rf"{T}\begin{{thm*}}x\end{{thm*}}\begin{{lem}}x\end{{lem}}",
            "thm-A thm-B lem-u1",
        ),
        ("", rf"\begin{{subequations}}{E}{E}\end{{subequations}}{E}", "eq-1a eq-1b eq-2"),
        (
            r"\def\be{\begin{equation}}\def\ee{\end{equation}}" + THEOREMS,
            r"\newenvironment{my}{\begin{thm}}{\end{thm}}\be x\ee\begin{my}x\end{my}",
            "eq-1 thm-1",
        ),
        (
            THEOREMS + r"\newif\iflong\excludecomment{old}\newcommand\hide[1]{}",
            rf"\iffalse{T}\ifx ab\fi\fi\iflong{T}\else{E}\fi\verb|{T}|\url{{a%b}}\hide{{{T}}}"
            rf"\begin{{verbatim}}{T}\end{{verbatim}}\begin{{old}}{T}\end{{old}} 5\% {E} % {T}",
            "eq-1 eq-2",
        ),
        (
            r"\numberwithin{equation}{section}\titleformat{\section}{}\pretocmd\section{}",
            rf"\titlespacing{{\section}}{{0pt}}\section{{A}}{E}",
            "eq-1.1",
        ),
        (r"\newtheorem{definition}{定义}", r"\begin{definition}x\end{definition}", "def-1"),
        ("", rf"\ifx ab\end{{document}}\fi{E}", "eq-1"),
        (THEOREMS, rf"\begin{{equation}}x{T}{E}", "eq-1 thm-1 eq-2"),
        (THEOREMS, f"It costs $5. {T} And $6. {E}", "thm-1 eq-1"),
        ("", r"\begin{theorem}x\end{theorem}\begin{sublemma}x\end{sublemma}", "thm-u1 lem-u1"),
    ],
)
def test_numbers(draft, preamble, body, expected):
    assert ids(draft(body, preamble)) == expected


def test_classes_number_in_their_own_ways(draft):
    body = r"\begin{lemma}x\end{lemma}\begin{theorem}x\end{theorem}"
    assert ids(draft(body, "", "llncs")) == "lem-1 thm-1"
    assert ids(draft(rf"\chapter{{A}}{E}\appendix\chapter{{B}}{E}", "", "book")) == "eq-1.1 eq-A.1"
    assert ids(draft(rf"{E}\appendix\section{{A}}{E}", "", "elsarticle")) == "eq-1 eq-A.1"


def test_numbers_in_doubt_say_so(draft):
    first, second = draft(rf"{T}\ifnum\x>1 {T}\fi").claims
    assert not first.note
    assert "both branches" in second.note
    assert "both branches" in draft.warnings


STATEMENTS = r"""
Let $p > 3$ be a prime. Then $2^p \equiv 2 \pmod p$.  ==>  p |  | p > 3, is_prime(p) | 2^p ≡ 2 (mod p)
If $\sqrt[3]{a} = 2$, then $a > 1$.  ==>   | a | a > 0, (if a < 0 then -(-a)^(1/3) else a^(1/3)) = 2 | a > 1
For $n \ge 0$, $n^2+n+41$ is prime.  ==>  n |  | n >= 0 | is_prime(n^2 + n + 41)
$2^n \ge n(n+1)$ holds for all integers $n \ge 5$.  ==>  n |  | n >= 5 | 2^n >= n*(n + 1)
If $x \in [0, 1]$ and $n \in \mathbb{N}$, then \[ x^n \le 1. \]  ==>  n | x | 0 <= x, x <= 1, n > 0 | x^n <= 1
Let $a$, $b$ be reals with $ab = 1$. Prove $a + b \ge 2$.  ==>   | a, b | a*b = 1 | a + b >= 2
If $ab = 1$, then $a + b \ge 2$.  ==>   | a, b | a > 0, b > 0, a*b = 1 | a + b >= 2
For all $x$ we have $x^2 \ge x$.  ==>   | x |  | x^2 >= x
$\binom nk = \frac nk \binom{n-1}{k-1}$  ==>  n, k |  | n >= 0, k >= 1, k <= n | binomial(n, k) = n/k*binomial(n - 1, k - 1)
For $k \ge 0$, $\binom nk \ge 0$.  ==>  k, n |  | n >= 0, k >= 0 | binomial(n, k) >= 0
For $n>2$, $F_n > 1$, where $F_n$ is the $n$th Fibonacci number.  ==>  n |  | n > 2 | fibonacci(n) > 1
For $n > 2$, $F_n > 1$.  ==>  unchecked: unknown function 'F'
For all $f$ and $x$, $f(x+1) = 2$.  ==>  unchecked: two readings
For some $n \ge 1$ we have $n^2 = 4$.  ==>  unchecked: not read
For all sufficiently large $n$, $2^n > n^9$.  ==>  unchecked: not read
Under the same assumptions, $x^2 \ge x$.  ==>  unchecked: not read
$2^n > n^2$. Here $n \ge 5$.  ==>  unchecked: not read
If $a > 0$, $b > 0$. Then $ab > 0$.  ==>  unchecked: not read
$n^2 > 1$ for $n$ even and $n^2 > 0$ for $n$ odd.  ==>  unchecked: several parts
For $0 < k < p$, $p \mid \binom pk$.  ==>  unchecked: what p is
$e^{i\pi} = -1$.  ==>  unchecked: what
For $n > 0$, $d + n = \sum_{d \mid n} 1$.  ==>  unchecked: both as an index
$\sum_{k \ge 0} x^k = \frac{1}{1-x}$.  ==>  unchecked: formal
For $a$, $b$, $c > 0$, $a + b + c > 0$.  ==>   | a, b, c | a > 0, b > 0, c > 0 | a + b + c > 0
For all $x$, $n \ge 1$, $x^n < 2$.  ==>  n | x | n >= 1 | x^n < 2
For all $x$, $y$, $x \le |x| + |y|$.  ==>   | x, y |  | x <= abs(x) + abs(y)
For $a$ and $b > 0$, $ab > 0$.  ==>  unchecked: two readings
For integers $m$, $n$ and $s \ge 2$, $mn < s$.  ==>  s, m, n |  | s >= 2 | m*n < s
Let $m = \min(x, y)$ for real $x, y$. Then $m \le x$.  ==>   | m, x, y | m = min(x, y) | m <= x
$|x + y| \le |x| + |y|$  ==>   | x, y |  | abs(x + y) <= abs(x) + abs(y)
For $x > 0$, $\binom x2 \ge 0$.  ==>   | x | x > 0 | binomial(x, 2) >= 0
Prove that for $n \ge 1$, $n^3 - n$ is divisible by 6.  ==>  n |  | n >= 1 | divides(6, n^3 - n)
If $n > 0$ and $2^n - 1$ is prime then $n$ is prime.  ==>  n |  | n > 0, is_prime(2^n - 1) | is_prime(n)
$a$ and $b$ are coprime with $a > b$. Then $ab > 0$.  ==>  a, b |  | gcd(a, b) = 1, a > b | a*b > 0
If $n$ divides $a$ and $b$ then $n \mid a + b$.  ==>  unchecked: not read
Let $a, b, c$ be coprime. Then $abc > 1$.  ==>  unchecked: which numbers
If $a, b, c$ are the sides of a triangle then $a > 0$, and equality fails.  ==>   | a, b, c | a < b + c, b < a + c, c < a + b | a > 0
If $n$ is odd then $n^2 = 8k + 1$, where $k$ is an integer.  ==>  unchecked: some k
For $n > 1$, $n! \le c n^n$.  ==>  unchecked: some c
For $n > 0$, $\sum_{\substack{0 \le i \le n \\ i + j = n}} j > 0$.  ==>  unchecked: j runs too
[$n$ odd] $2 \mid n + 1$.  ==>  unchecked: its title
Let $p \equiv 1 \pmod 4$ be a prime. Then $p > 4$.  ==>  p |  | p ≡ 1 (mod 4), is_prime(p) | p > 4
Take an integer $n$ greater than 2. Then $n! $ is a multiple of 3.  ==>  n |  | n > 2 | divides(3, factorial(n))
Let $a$, $b$ be relatively prime integers. Then $a + b$ is coprime to $a$.  ==>  a, b |  | gcd(a, b) = 1 | gcd(a + b, a) = 1
For every prime $p$ and all $n \ge 1$, $p^n > n$.  ==>  p, n |  | is_prime(p), n >= 1 | p^n > n
{\sl For $x > 0$, $x^2 + 1 \ge 2x$ with equality at $x = 1$.}  ==>   | x | x > 0 | x^2 + 1 >= 2*x
For $n \ge 1$ and $x > 0$ real, $x^n > 0$.  ==>  n | x | n >= 1, x > 0 | x^n > 0
For $m \ge 1$ and $n \ge 1$ odd, $2 \mid mn + m$.  ==>  unchecked: two readings
For $0 < s < 1$, $\sum_{k=1}^3 k^s \ge 3$.  ==>   | s | 0 < s, s < 1 | sum(k^s for k in 1..3) >= 3
For $|k| \le n$, $k^3 \le n^3$.  ==>  k, n |  | abs(k) <= n | k^3 <= n^3
For $|x| < 1$, $\sum_{k \ge 0} x^k > 0$.  ==>   | x | abs(x) < 1 | sum(x^k for k in 0..∞) > 0
Let $n > 0$. Then (i) $2^n > n$; (ii) $3^n > n$.  ==>  n |  | n > 0 | 2^n > n and 3^n > n
Let $n > 0$. Then \begin{itemize}\item[(a)] $2^n > n$.\end{itemize}  ==>  n |  | n > 0 | 2^n > n
Let $n > 0$. Then \item if $n$ is odd, $2 \mid n + 1$; \item $2^n > n$.  ==>  unchecked: several parts
Let $n > 0$. Then \item[odd] $2 \mid n + 1$.  ==>  unchecked: not read
Let $n > 0$. These are the alternatives. \item $2 \mid n + 1$. \item $2 \mid n$.  ==>  unchecked: not read
$\frac{x^2 - 1}{x - 1} = x + 1$  ==>   | x | x - 1 != 0 | (x^2 - 1)/(x - 1) = x + 1
For real $x$, $\frac{x^2}{x} = x$.  ==>   | x |  | x^2/x = x
For real $x$ satisfying the double inequality $0 < x < 1$, $x^2 < x$.  ==>  unchecked: not read
For $n > 0$, suppose the following hold: (i) $n > 2$; (ii) $n < 5$. It follows that $n^2 < 20$.  ==>  unchecked: not read
For real $x$, $x^3 + 2 \ge 3x$ with equality at $x = 1$, whenever $x > 0$.  ==>  unchecked: not read
Let $x > 0$. Then (a) $x^2 + 1 \ge 2x$ with equality at $x = 1$; (b) $x^3 > 5$.  ==>  unchecked: not read
Let $a$, $b \equiv 1 \pmod 4$ be primes. Then $4 \mid a - b$.  ==>  unchecked: not read
For primes $p > |a|$, $p > a$.  ==>  p | a | p > abs(a), is_prime(p) | p > a
If $x$ is a multiple of $\pi$, then $\sin x = 0$.  ==>  unchecked: not read
For $a, b > 0$, $\sqrt[3]{ab} < a + b + 1$.  ==>   | a, b | a > 0, b > 0 | (a*b)^(1/3) < a + b + 1
For $a > -1$, $\sqrt[3]{a} > -1$.  ==>   | a | a > -1 | (if a < 0 then -(-a)^(1/3) else a^(1/3)) > -1
All letters are integers. $x^2 \ge x$.  ==>  unchecked: not read
"""  # noqa: E501


@pytest.mark.parametrize(
    ("words", "expected"), [line.split("  ==>  ") for line in STATEMENTS.strip().splitlines()]
)
def test_statements(draft, words, expected):
    [claim] = draft(rf"\begin{{thm}}{words}\end{{thm}}").claims
    if expected.startswith("unchecked: "):
        assert re.match(expected.replace(": ", ": .*"), reading(claim))
    else:
        assert reading(claim) == expected


@pytest.mark.parametrize(
    ("before", "formula", "after", "is_read"),
    [
        ("It is well known that", "(a+b)^2 = a^2+2ab+b^2.", "", True),
        ("Hence, for all $n > 0$,", "2^n > n.", "", True),
        ("Consider the equation", "x^2 + 1 = 2x.", "", False),
        ("Thus", r"\sum_{k=1}^n 1 = n.", "", True),
        ("We get", "x^2 + 1 = 2x.", "", False),
        ("Moser studied", r"\sum_{k=1}^m k^n = (m+1)^n.", "", False),
        ("One cannot have the identity", "(a+b)^2 = a^2+b^2.", "", False),
        ("Throughout, $x$ is an integer. For $x > 0$,", r"x^2 \ge x.", "", False),
        ("Throughout, $n$ is an integer. For $n > 0$,", r"n^2 \ge n.", "", True),
        ("Now $n$ is odd. For $n > 0$,", "(-1)^n = -1.", "", False),
        ("Logarithms here are binary logarithms. For $n > 0$,", r"\log 2^n = n.", "", False),
        (r"Let $\pi$ be a permutation. For $n > 0$,", r"|\pi| \le n.", "", False),
        ("For $n > 0$ we have", "2^n > n^2.", "This fails at 3.", False),
        ("For $n > 0$ we have", "2^n > n.", "But the converse is false.", True),
        ("For $x > 0$ the maximum is at", "x^2 = 2x.", "", False),
        ("The identity", "(a+b)^2 = a^2+2ab+b^2", "is well known.", True),
        (r"\begin{solution}For $n > 0$ we get", "n^2 > n.", r"\end{solution}", False),
        ("We get", "y = 2x + 1.", "", False),
        ("We get", "x^2 + y^2 = z^2.", "", False),
        ("We get", "x^2 = 2x", "at the fixed point.", False),
        ("We get", "x^2 = 2x.", "Here $x$ is the root.", False),
        ("Let $x$ be the larger root. We get", "x^2 = x + 1.", "", False),
        (r"\begin{proof}For $n > 0$ we get", "n^2 > n.", r"\end{proof}", False),
    ],
)
def test_equations_in_running_text(draft, before, formula, after, is_read):
    [claim] = draft(rf"{before}\begin{{equation}}{formula}\end{{equation}} {after}").claims
    assert bool(claim.readings[0].formula) is is_read
    assert claim.latex == formula


@pytest.mark.parametrize(
    ("before", "statement", "quoted"),
    [
        (r"Throughout, $x < 1$.\section{A}", "For real $x$, $x^2 < x$.", "Throughout, $x < 1$"),
        ("Let $n > 4$.", "For $n > 0$, $2^n > n^2$.", "Let $n > 4$"),
        (r"Let $x > 1$.\section{A}", "$x^2 > x$.", "Let $x > 1$"),
        (r"Let $x > 1$.\section{A}", "For $x > 2$, $x^2 > x$.", ""),
        (r"\section{Proof of Lemma 9} Let $n > 4$.", "For $n > 0$, $2^n > n^2$.", "Let $n > 4$"),
        ("Let $n > 0$. Let $n$ count trees.", "For $n > 0$, $2^n > n$.", ""),
        ("All variables are whole.", r"$x^2 \ge x$.", "All variables are whole"),
        (r"We set $\binom{-1}{2} = 0$.", r"For $n < 0$, $\binom n2 = 0$.", "We set"),
        (r"We set $\binom{-1}{2} = 0$.", r"For $n < 0$, $n^2 > 0$.", ""),
    ],
)
def test_what_is_assumed_outside_a_statement_is_quoted(draft, before, statement, quoted):
    [claim] = draft(rf"{before}\begin{{thm}}{statement}\end{{thm}}").claims
    left_out = [x for x in claim.departs if x.startswith("left out")]
    assert [quoted in x for x in left_out] == [True] * bool(quoted)


def test_the_words_around_an_equation_are_shown(draft):
    [claim] = draft(r"Noe hoped that for $n > 0$ \begin{equation}2^n > n\end{equation}").claims
    assert claim.summary == "Noe hoped that for $n > 0$ $2^n > n$"
    assert 'left out: the words "noe hoped that"' in claim.departs


@pytest.mark.parametrize(
    ("words", "bound"), [(r"\mathbb N = \{0, 1\dots", ">="), (r"2\mathbb N = \{0", ">")]
)
def test_the_natural_numbers_begin_where_the_paper_says(draft, words, bound):
    statement = r"For $n \in \mathbb N$ and a natural number $m$, $2^n > -m$."
    [claim] = draft(rf"Let ${words} x$. \begin{{thm}}{statement}\end{{thm}}").claims
    assert claim.readings[0].formula.given == (f"n {bound} 0", f"m {bound} 0")


@pytest.mark.parametrize(
    ("words", "letter", "is_customary"),
    [
        ("The Lucas numbers $L_n$ have $L_0 = 2$, $L_1 = 1$.", "L", True),
        ("The Lucas numbers $L_n$ have $L_0 = 1$, $L_1 = 3$.", "L", False),
        (r"Take the Catalan numbers $C_n = \frac{1}{n+1}\binom{2n}{n}$.", "C", True),
        (r"Take the Catalan numbers $C_n = \frac{1}{n}\binom{2n-2}{n-1}$.", "C", False),
        ("Take the Fibonacci numbers $F_n$. Thus $F_1 = 1, F_2 = 2$.", "F", False),
        ("Take the Fibonacci numbers $F_n$. Now let $F_n = 2^{2^n} + 1$.", "F", False),
        ("Take the Fibonacci numbers $F_n$ $(F_0 = 1, F_1 = 1)$.", "F", False),
        ("Take the Lucas numbers $L_n = (((1/999)^{999})^{999})^{999}$.", "L", True),
        ("Take the Fibonacci numbers $F_n$. A misprint is $F_n = n$.", "F", True),
        (r"Take the harmonic numbers $H_n = \sum_{k=1}^{999 \cdot 999!} 0$.", "H", True),
    ],
)
def test_a_customary_letter_must_agree_with_the_papers_values(draft, words, letter, is_customary):
    [claim] = draft(rf"{words}\begin{{thm}}For $n > 0$, ${letter}_n > 0$.\end{{thm}}").claims
    assert bool(claim.readings[0].formula) is is_customary


def test_a_sentence_of_many_equations_is_not_read_again_for_each(draft):
    assert all("more than 50" in reading(claim) for claim in draft(E * 51).claims)


def test_each_number_of_a_chain_has_its_own_link(draft):
    chain = r"\begin{align} n^2 &> n \\ &> 1 \nonumber \\ &> 0. \end{align}"
    paper = draft(rf"\begin{{thm}}For $n > 1$,{chain}\end{{thm}}")
    statements = [claim.readings[0].formula.statement for claim in paper.claims]
    assert statements == ["n^2 > n > 1 > 0", "n^2 > n", "n > 1 > 0"]
    assert len({claim.whole for claim in paper.claims}) == 1


def test_macros_and_definitions(draft):
    preamble = THEOREMS + (
        r"\newcommand{\half}[1][n]{\frac{#1}{2}}\def\bin(#1,#2){\binom{#1}{#2}}\let\old\sum"
        r"\renewcommand\sum{\old\limits}\DeclareMathOperator{\lcm}{lcm}"
        r"\DeclarePairedDelimiter\floor\lfloor\rfloor\def\frac{\csname x\endcsname}"
    )
    body = r"""\begin{dfn}$T_n = \sum\sb{j=1}^n j$.\end{dfn}
    \begin{thm}For $n > 0$, $T_n \ge \bin(n,2) + \lcm(n, 1) - \floor*{n}$.\end{thm}
    \begin{thm}For $n > 0$, $\half[3] > 1$.\end{thm}"""
    _, first, second = draft(body, preamble).claims
    assert reading(first).endswith("T(n) >= binomial(n, 2) + lcm(n, 1) - floor(n)")
    assert first.readings[0].formula.define == (("T(n)", "sum(j for j in 1..n)"),)
    assert reading(second) == r"unchecked: only TeX could expand the macro \frac"
    assert r"\frac{3}{2} > 1" in second.latex


def test_proofs_give_standing_and_uses(draft):
    body = r"""\begin{thm}\label{t}x\end{thm}
    \begin{lem}\label{a}x\end{lem}\begin{dfn}x\end{dfn}\begin{proof}See \cref{b,t}.\end{proof}
    \begin{lem}\label{b}x\end{lem}
    \begin{proof}[Proof of Theorem~\ref{t}] By \ref{a}, \ref{missing} and \eqref{e}:
    \begin{equation}x\label{e}\end{equation}\end{proof}"""
    claims = {claim.id[2:]: claim for claim in draft(body).claims}
    assert [x for x, claim in claims.items() if claim.standing == "proved"] == ["thm-1", "lem-2"]
    assert claims["lem-2"].uses == ("p/thm-1", "p/lem-3")
    assert claims["thm-1"].uses == ("p/eq-1",)
    assert "lem-2" in claims["thm-1"].note
    assert (claims["eq-1"].role, claims["eq-1"].locator) == ("step", "main.tex:7")


@pytest.mark.parametrize(
    ("proof", "is_proof"),
    [
        (rf"\noindent{{\bf Proof.}} By \ref{{a}}, {E} \qed", True),
        (rf"\proof By \ref{{a}}\footnote{{\ref{{b}}}}, {E} \hfill$\Box$", True),
        (rf"\section{{Proof of Theorem \ref{{t:1}}}} By \ref{{a}}, {E} \section{{B}}", True),
        (rf"\emph{{Proof of Theorem 2}}: By \ref{{a}}, {E} \section{{B}}", True),
        (rf"\main* \begin{{proof}} By \ref{{a}}, {E} \end{{proof}}", True),
        (rf"Proof of Theorem 2 is omitted. By \ref{{a}}, {E}", False),
        (rf"Proof. By \ref{{a}}, {E} Q.E.D.", True),
        (rf"\subsection{{Proof of Theorem 2}}\begin{{proof}}\ref{{a}} {E}\end{{proof}}", True),
        (rf"\subsection{{Proof of concept}} By \ref{{a}}, {E}", False),
        (rf"We seek a {{\em Proof}}. By \ref{{a}}, {E}", False),
    ],
)
def test_proofs_that_are_set_in_other_ways(draft, proof, is_proof):
    main = r"\begin{restatable}{thm}{main}\label{t:1}x\end{restatable}"
    between = T if "Theorem" in proof or "main" in proof else ""
    last = r"\begin{equation}x\label{b}\end{equation}"
    claims = draft(rf"\begin{{lem}}\label{{a}}x\end{{lem}}{main}{between}{proof}{last}").claims
    assert [x.id for x in claims if x.standing == "proved"] == ["p/thm-2"] * is_proof
    assert claims[1].uses == ("p/lem-1",) * is_proof
    assert [x.role == "step" for x in claims[-2:]] == [is_proof, False]


def test_a_bare_name_in_a_definition_begins_nothing_more(draft):
    preamble = THEOREMS + r"\patchcmd{\proof}{}{}{}\pretocmd{\thm}{}{}{}"
    preamble += r"\newenvironment{mylemma}{\lem}{\endlem}"
    proof = r"\begin{proof}Proof of Lemma \ref{a}.\end{proof}"
    paper = draft(rf"{E}\begin{{mylemma}}\label{{a}}x\end{{mylemma}}{T}{proof}", preamble)
    assert ids(paper) == "eq-1 lem-1 thm-2"
    assert [x.standing for x in paper.claims] == ["claimed", "proved", "claimed"]
    assert paper.claims[0].role != "step"


@pytest.mark.parametrize("body", [r"{\lem $1 < 2$.} $3 < 2$.", r"\lem $1 < 2$. Proof. $3 < 2$."])
def test_a_bare_statement_ends_with_its_braces_or_at_its_proof(draft, body):
    assert reading(draft(body).claims[0]) == " |  |  | 1 < 2"


def test_a_bare_statement_leaves_the_end_of_a_proof_to_it(draft):
    assert draft(rf"{T}\begin{{proof}}\lem x\end{{proof}}{E}").claims[-1].role != "step"


def test_a_statement_may_be_begun_by_its_bare_name(draft):
    body = "\\lem{Let $n > 0$.\n\nThen $2^n > n$.}\n\nNo. \\thm $1 < 2$.\n\n$2 < 3$. \\endthm No."
    paper = draft(body + T)
    assert ids(paper) == "lem-1 thm-2 thm-3"
    assert [reading(x) for x in paper.claims[:2]] == [
        "n |  | n > 0 | 2^n > n",
        " |  |  | 1 < 2 < 3",
    ]


@pytest.mark.parametrize(
    ("kind", "expected"), [("lipics-v2021", "thm-1 lem-2"), ("acmart", "thm-1.1 lem-1.2")]
)
def test_classes_whose_statements_share_a_counter(draft, kind, expected):
    body = r"\section{A}\begin{theorem}x\end{theorem}\begin{lemma}x\end{lemma}"
    assert ids(draft(body, "", kind)) == expected


def test_an_unknown_class_with_chapters_is_doubted(draft):
    [claim] = draft(rf"\chapter{{A}}{T}", r"\newtheorem{thm}{Theorem}[chapter]", "own").claims
    assert claim.label == "Theorem 1.1"
    assert "may differ" in claim.note


def test_the_options_of_dmath_are_no_part_of_its_formula(draft):
    body = rf"\begin{{dmath}}[label={{e}},compact]x\end{{dmath}}{T}\begin{{proof}}\ref{{e}}"
    equation, theorem = draft(body + r"\end{proof}").claims
    assert (equation.latex, theorem.uses) == ("x", ("p/eq-1",))


def test_an_input_is_found_in_any_case(draft, tmp_path):
    (tmp_path / "paper" / "Part.tex").write_text(E)
    (tmp_path / "Outside.tex").write_text(E)
    (tmp_path / "paper" / "Link.tex").symlink_to(tmp_path / "Outside.tex")
    assert ids(draft(r"\input{part}\input{../outside}\input{link}\input{no/part}")) == "eq-1"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_title_and_authors(draft, encoding):
    preamble = r"""\title[S]{On ``$n$'' \\ and \emph{Pólya}\thanks{x}}
    \author{P. Erd\H{o}s\inst{1} \and A. B$^2$, C. D \\ Somewhere}"""
    work = draft("", preamble, encoding=encoding).work
    assert (work.title, work.authors) == ("On “$n$” and Pólya", ("P. Erdős", "A. B", "C. D"))


def test_inputs_stay_in_the_folder(draft, tmp_path):
    folder = tmp_path / "paper"
    (tmp_path / "outside.tex").write_text(E)
    (folder / "link.tex").symlink_to(tmp_path / "outside.tex")
    (folder / "own.sty").write_text(r"\newtheorem{thm}{Conjecture}")
    (folder / "part.tex").write_text(f"\n{T}\\input part \\endinput\n{T}")
    names = ("../outside", tmp_path / "outside.tex", "link", "part")
    paper = draft("".join(rf"\input{{{name}}}" for name in names), r"\usepackage{own}")
    assert [(x.id, x.locator, x.standing) for x in paper.claims] == [
        ("p/conj-1", "part.tex:2", "conjectured")
    ]
    assert draft.warnings.count("is not in the paper's folder") == 3
    assert "inputs itself" in draft.warnings


@pytest.mark.parametrize(
    "part",
    [
        r"\documentclass{subfiles}\begin{document}\end{document}" + E,
        r"\newcommand\unclosed{" + E,
        r"\ifunheardof",
    ],
)
def test_a_file_cannot_end_or_hide_the_one_that_inputs_it(draft, tmp_path, part):
    (tmp_path / "paper" / "part.tex").write_text(part)
    assert ids(draft(E + E, r"\subfile{part}")) == "eq-1 eq-2"
    assert "both branches" not in draft.warnings


def test_a_guard_against_loading_twice_hides_nothing(draft, tmp_path):
    (tmp_path / "paper" / "own.sty").write_text(r"\ifdefined\loaded\endinput\fi" + THEOREMS)
    assert ids(draft(T, r"\usepackage{own}")) == "thm-1"
    assert not draft.warnings


@pytest.mark.parametrize("macro", [r"\def\a{\a}", r"\def\a{x\a\a}", r"\def\a{\b}\def\b{{\a}}"])
def test_a_macro_that_never_stops_meets_the_limit(draft, macro):
    with pytest.raises(InputError, match=r"main.tex:3: \\[ab] does not stop expanding.* 100 deep"):
        draft(r"\a", macro)


def test_the_draft_of_a_damaged_source_loads(draft):
    random = Random(3)
    body = "".join(rf"\begin{{thm}}[''']{x}\end{{thm}}{E}" for x in STATEMENTS.splitlines()[:6])
    pieces = re.findall(r"\\\w+|.", body + r"\begin{proof}\def\a#1{#1}\tag{\a}\iffalse\fi")
    for _ in range(40):
        damaged = [random.choice(pieces) if random.random() < 0.04 else x for x in pieces]
        assert draft(T + "".join(damaged)).claims


def test_the_command_never_overwrites(cli, tmp_path):
    (tmp_path / "a.tex").write_text(E)
    (tmp_path / "a.toml").write_text("mine")
    cli("new", tmp_path / "a.toml", "--from", tmp_path / "a.tex", exits=2)
    assert (tmp_path / "a.toml").read_text() == "mine"
