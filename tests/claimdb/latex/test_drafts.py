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
        (r"Let $\mathbb N = \{0, 1, \dots\}$. For $n \in \mathbb N$,", "2^n > 1.", "", False),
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
