import re
from pathlib import Path
from random import Random

import pytest

from claimdb import decide
from claimdb.latex import converted
from claimdb.report.typeset.layout import layout
from claimdb.report.typeset.tex import tex
from theorems import syntax as s
from theorems.errors import InputError
from theorems.parser import parse
from theorems.records import Formula
from theorems.statement import compile_formula

VARIABLES = ("n", "k", "a", "b", "x", "p[1..n]", "alpha")
PAGE = (Path(__file__).parents[3] / "docs" / "latex.md").read_text(encoding="utf-8")
TABLES = PAGE.partition("## Formulas")[2]


def rows(table):
    return [line.split("  ==>  ") for line in table.strip().splitlines()]


READINGS = rows(r"""
\dbinom{n}{k}  ==>  binomial(n, k)
\genfrac(){0pt}{}{n}{k}  ==>  binomial(n, k)
\begin{pmatrix} n \\ k \end{pmatrix}  ==>  binomial(n, k)
\left(\begin{array}{c} n \\ k \end{array}\right)  ==>  binomial(n, k)
\left( n+1 \atop k \right)  ==>  binomial(n + 1, k)
{}^nC_k  ==>  binomial(n, k)
{n+1 \over 2} \tfrac12  ==>  (n + 1)/2*(1/2)
-\frac{1}{2}x^2  ==>  -1/2*x^2
2^n3^k n!  ==>  2^n*3^k*factorial(n)
x^2n  ==>  x^2*n
1\,000.5  ==>  1000.5
\bigl( a + b \bigr)\!\left[ a - 2(b + 1) \right]  ==>  (a + b)*(a - 2*(b + 1))
2|a||b| \leqslant \left| a \right|  ==>  2*abs(a)*abs(b) <= abs(a)
6 | n(n+1) \text{ and } 4 \nmid 2  ==>  divides(6, n*(n + 1)) and not divides(4, 2)
\sqrt[3]{a-b}  ==>  sign(a - b)*abs(a - b)^(1/3)
a \equiv b \ (\mathrm{mod}\ n)  ==>  a ≡ b (mod n)
a \equiv b = 1 \mod n^2  ==>  a ≡ b (mod n^2) and b = 1
a \not\equiv b \bmod n  ==>  not a ≡ b (mod n)
a \bmod n = b \bmod n  ==>  a mod n = b mod n
\sum_{1 \le i < j \le n} ij  ==>  sum(i*j for i in 1..n for j in i + 1..n)
\sum\limits^n_{\substack{j=1 \\ j \text{ odd}}} j  ==>  sum(j for j in 1..n if j mod 2 = 1)
\sum_{j>0} x^j  ==>  sum(x^j for j in 1..∞)
\sum_{n/2 < j < n} j  ==>  sum(j for j in floor(n/2) + 1..n - 1)
\int_0^\infty \frac{dt}{1+t^2} = \pi/2  ==>  integral(1/(1 + t^2) for t in 0..∞) = pi/2
\frac{d}{dx}(x^2)  ==>  derivative(x^2, x)
2\sin x\cos x + \log_2 n + \ln a/\ln b  ==>  2*sin(x)*cos(x) + log(n, 2) + log(a)/log(b)
p_{k+1} + y_1 + \alpha + \beta  ==>  p[k + 1] + y_1 + alpha + β
\begin{cases} x & \text{if } x > 0, \\ 0 & \text{otherwise.} \end{cases}  ==>  if x > 0 then x else 0
a = \begin{cases} 1 & n > 0 \\ 2 & n < 0 \end{cases}  ==>  n > 0 or n < 0 implies a = (if n > 0 then 1 else 2)
\begin{align*} a &= b \\[2pt] &\quad - 1 \label{x} \\ &\le n. \end{align*}  ==>  a = b - 1 <= n
\begin{eqnarray} a &=& -b, \\ -x &=& n \end{eqnarray}  ==>  a = -b and -x = n
x^2 < 1 \quad -1 < x < 1  ==>  -1 < x < 1 implies x^2 < 1
2^n = b\ n \ge 1  ==>  n >= 1 implies 2^n = b
$ab > 0$ \text{ for all $a, b > 0$}  ==>  a > 0 and b > 0 implies a*b > 0
\forall n \ge 1: n! \ge n  ==>  n >= 1 implies factorial(n) >= n
n^2 \ge 0 \quad \text{for all } n  ==>  n^2 >= 0
2k < 9, \quad k = 0, 1, \dots, n  ==>  k = floor(k) and 0 <= k and k <= n implies 2*k < 9
\sum_{\substack{1 \le i \le n \\ 1 \le j \le i}} ij  ==>  sum(i*j for i in 1..n for j in 1..i)
\sum_{\substack{d \mid a \\ j \mid b}} dj  ==>  sum(d*j for d in divisors(a) for j in divisors(b))
\sum_{1 \le i, j \le n} ij  ==>  sum(i*j for i in 1..n for j in 1..n)
\sum_{i,j=1}^n ij  ==>  sum(i*j for i in 1..n for j in 1..n)
\sum_{n \ge i > j \ge 0} ij  ==>  sum(i*j for j in 0..n for i in j + 1..n)
\sum_{j=1 \atop j \ne k}^n j  ==>  sum(j for j in 1..n if j != k)
\sum_{\begin{subarray}{c} j=1 \\ j \ne m \end{subarray}}^n j + m  ==>  sum(j for j in 1..n if j != m) + m
\prod_{p \backslash n, p \text{ prime}} p  ==>  prod(p for p in divisors(n) if is_prime(p))
\sum_{1 \le j \le x} j  ==>  sum(j for j in 1..floor(x))
\max_{0 \le j \le n} \binom nj  ==>  max(binomial(n, j) for j in 0..n)
\sum_j \binom nj x^j = (1+x)^n  ==>  n >= 0 implies sum(binomial(n, j)*x^j for j in 0..n) = (1 + x)^n
\int_0^1 dt \, t^2  ==>  integral(t^2 for t in 0..1)
\int_0^1 du \int_0^u dt \, tu  ==>  integral(integral(t*u for t in 0..u) for u in 0..1)
\int_0^1 \int_0^u tu \, dt \, du  ==>  integral(integral(t*u for t in 0..u) for u in 0..1)
\int_0^1 \int_0^u dt \, du  ==>  integral(integral(1 for t in 0..u) for u in 0..1)
(a, b) = 1  ==>  gcd(a, b) = 1
n[n > 0]  ==>  n*(if n > 0 then 1 else 0)
2\{(a + 1)b - 1\} - [1 - x^n]  ==>  2*((a + 1)*b - 1) - (1 - x^n)
\left(\frac1n\right) \left(\frac{n+1}{n}\right) \left(\frac{k}{n}\right)^2  ==>  1/n*((n + 1)/n)*(k/n)^2
\Gamma^2(x) \mu^2(n)  ==>  gamma(x)^2*mobius(n)^2
\sin(x)^2 + \ln(x)x + \cos[(n+1)x]  ==>  sin(x)^2 + log(x)*x + cos((n + 1)*x)
\sqrt[4]{x}^2  ==>  (x^(1/4))^2
\sqrt[3]{2x^2} + \sqrt[n]{n} + \sqrt[x]{a}  ==>  (2*x^2)^(1/3) + n^(1/n) + a^(1/x)
\sum_{j=1}^n \sqrt[3]{j}  ==>  sum(j^(1/3) for j in 1..n)
\sin 30^\circ  ==>  sin(30*pi/180)
a &= b - \\ &\quad - x = \\ &= n  ==>  a = b - x = n
a &= b \\ -x &= n  ==>  a = b and -x = n
\begin{array}{rcl} a & = & b \\ & \not< & n \end{array}  ==>  a = b >= n
\pi = 3.14159\ldots  ==>  pi ~ 3.14159
n^2 \equiv 0, 1 \pmod 4  ==>  n^2 ≡ 0 (mod 4) or n^2 ≡ 1 (mod 4)
x/x = 1 \quad (x \ne 0, -1)  ==>  x != 0 and x != -1 implies x/x = 1
\begin{cases} 1 & n = 0, 1, \\ n & \text{else} \end{cases}  ==>  if n = 0 or n = 1 then 1 else n
a &\equiv b \pmod n \\ &\equiv 1 \mod{k-1}  ==>  a ≡ b (mod n) and b ≡ 1 (mod k - 1)
(-1)^n = 1, \quad n \text{ even}  ==>  n mod 2 = 0 implies (-1)^n = 1
a \equiv \begin{cases} 1 \pmod n & n > 2 \\ 0 \pmod{n} & \text{else} \end{cases}  ==>  a ≡ (if n > 2 then 1 else 0) (mod n)
\sum_{j=1}^x j  ==>  sum(j for j in 1..x)
{\operatorname{sech}}^{2}x  ==>  (1/cosh(x))^2
\sum_{q \mid n, q \text{ prime}} q + \sum_{q=1}^n q  ==>  sum(q for q in divisors(n) if is_prime(q)) + sum(q for q in 1..n)
\sum_{0 \le q \le n} q  ==>  sum(q for q in 0..n)
2 \mid n \mid 6  ==>  divides(2, n) and divides(n, 6)
\frac{2|x|a}{b} \le x|x| + 2\lvert x \rvert a  ==>  2*abs(x)*a/b <= x*abs(x) + 2*abs(x)*a
\binom32 0.9^2 (1 - 0.9) = 0.243  ==>  binomial(3, 2)*0.9^2*(1 - 0.9) = 0.243
0.7 \times 0.7 = 0.51  ==>  0.7*0.7 = 0.51
x^2 = 0.3  ==>  x^2 = 0.3
F_{kn} + p_{k \cdot n} + AB + F_{ln}  ==>  fibonacci(k*n) + p[k*n] + A*B + fibonacci(l*n)
\underbrace{a + b}_{(3)} + 2\overbrace{x} \overset{\text{AM-GM}}{\ge} 1 \stackrel{(2.1)}= n  ==>  a + b + 2*x >= 1 = n
a < b \iff 2a < 2b \iff 0 < b - a  ==>  (a < b iff 2*a < 2*b) and (2*a < 2*b iff 0 < b - a)
\begin{cases} 1 \text{ if } n \text{ is not prime} \\ 0 \text{ otherwise} \end{cases}  ==>  if not is_prime(n) then 1 else 0
\sum_{j < n} \frac{1}{2j^2}  ==>  sum(1/(2*j^2) for j in 1..n - 1)
2[n+1] + \frac12[F_{n+1} + F_{n-1}]  ==>  2*(n + 1) + 1/2*(fibonacci(n + 1) + fibonacci(n - 1))
\frac12[\cos(a-b) - \cos(a+b)]  ==>  1/2*(cos(a - b) - cos(a + b))
\sum_{j=1}^n \left[\frac1j - \frac1{j+1}\right]  ==>  sum(1/j - 1/(j + 1) for j in 1..n)
ae^{bx} + ce^{dx} \ge 2|x|a  ==>  a*e^(b*x) + c*e^(d*x) >= 2*abs(x)*a
\sum_{j=1}^n 2j + 2(n+1)  ==>  sum(2*j for j in 1..n) + 2*(n + 1)
\sum_{1 \le q \le n} q + \sum_{j \le 2x} 1/j  ==>  sum(q for q in 1..n) + sum(1/j for j in 1..floor(2*x))
a \overset{\eqref{eq:a1}}{=} b  ==>  a = b
\sqrt{2.25} = 3!/4 = 1.5  ==>  sqrt(2.25) = factorial(3)/4 = 1.5
\sum_{j=2}^3 \binom 3j 0.9^j 0.1^{3-j} = 0.972  ==>  sum(binomial(3, j)*0.9^j*0.1^(3 - j) for j in 2..3) = 0.972
\textcolor{red}{a} + \penalty100 b  ==>  a + b
""")  # noqa: E501
REFUSALS = rows(r"""
1 + a/b \cdot n  ==>  column 9: this has two readings: (a/b)*n or a/(b*n)
a/b/n  ==>  (a/b)/n or a/(b/n)
f^2(x)  ==>  a power of the function f
I_n^h(k)  ==>  a power of the function I
F_n(x)  ==>  F(n, x) or fibonacci(n)*x
x^23  ==>  ^{23} or ^{2}*3
x^{(n)}  ==>  two readings
a^b^n  ==>  two readings
{a+b}^2  ==>  two readings
2{a+b}  ==>  two readings
n!!  ==>  double factorial
2\,3  ==>  two readings
\sum_{j=0}^n j + j^2  ==>  '+ j^2' inside the sum
\prod_{j=1}^n j \cdot x  ==>  x inside the product
\sum_j j  ==>  the range of j is not stated
\sum_{p \mid n} p  ==>  primes
\sum_{n \ge k} 1  ==>  cannot tell what runs
\sin x/2  ==>  sin(x/2) or sin(x)/2
\log(x+1)^2  ==>  log((x + 1)^2) or log(x + 1)^2
\sin^{-1} x  ==>  inverse
sin x  ==>  the word 'sin' or s*i*n
|2|x|-1|  ==>  two readings
\{x\}  ==>  x - floor(x)
[n/2]  ==>  (n/2) or floor(n/2)
[x + 1/2]  ==>  floor(x + 1/2)
(a, b) = n  ==>  gcd(a, b)
\left(\frac{a}{n}\right) = 1  ==>  Jacobi
{n \brack k}  ==>  q-binomial
\frac{dy}{dx}  ==>  derivative
a + b \bmod n  ==>  two readings
x^2 = 1 \bmod n  ==>  a congruence or (1 mod n)
a \equiv b  ==>  no modulus
a \ne b \ne n  ==>  all differ
a = b & x = n  ==>  a = b and x = n or x = n implies a = b
a = b \\ -x = n  ==>  more of the formula above
a = b \\ n  ==>  no relation
a = 1 \\ b = 2 \text{ for } n > 0  ==>  for all the lines
a = 1 \ (n \text{ odd}), \ a = 0 \ (n \text{ even})  ==>  several formulas
a < b \text{ for } 0 < a, b < 1  ==>  0 < b < 1 or 0 < a and b < 1
a < 1 \text{ for some } n  ==>  'some'
n^2 > 0 \text{ for } n \in \mathbb{N}  ==>  n >= 0 or n >= 1
1 + 2 + \dots + n  ==>  dots
a \pm b  ==>  + and -
\hat{x}  ==>  \hat has no meaning
x != 1  ==>  a factorial or 'differs from'
n % 2 = 0  ==>  comment
\sum_{\substack{0 \le i \le n \\ i + j = n}} ij  ==>  j runs too or j is fixed
\sum_{0 \le i \le n, i \le k \le n} ik  ==>  k runs too or k is fixed
\sum_j \binom xj  ==>  the range of j is not stated
ab < 1 \text{ for } 0 < a, b, x < 1  ==>  0 < x < 1 or 0 < a and
ab < n^2 \quad (1 \le a,\, b < n)  ==>  1 <= b < n or 1 <= a and b < n
\sum_{1 \le j \le m, m \ge 1} j  ==>  give m its range before
\int_0^1 dt \, t + t^2  ==>  '+ t^2' inside
(2/p) = 1  ==>  Legendre
\left(\frac{n}{3}\right)  ==>  Legendre
\left(\frac{a}{p}\right)^2  ==>  Legendre
\left(\frac{a}{b}\right)\left(\frac{b}{a}\right)  ==>  Legendre
\left(\!\!\binom{n}{k}\!\!\right)  ==>  multisets
[x + n] \le x + n  ==>  floor(x + n)
2\{x + a\}  ==>  x + a - floor(x + a)
2[n + 1]!  ==>  two readings
\frac{a}{b}^2  ==>  (a/b)^2 or a^2/b
a = \begin{cases} 1 & n = 2k \\ 0 & \text{else} \end{cases}  ==>  n = 2*k for some k or
F_2n  ==>  fibonacci(2*n) or fibonacci(2)*n
C_n^2  ==>  or catalan(n)^2
H_n > \ln n + \gamma  ==>  a variable γ or Euler's constant
F_n < \varphi^n  ==>  the golden ratio
\phi(\phi - 1) = 1  ==>  the golden ratio
\Delta F_n  ==>  a difference
\sin(n+1)\,x  ==>  sin((n + 1)*x) or sin(n + 1)*x
\sin{x}^2  ==>  sin(x^2) or sin(x)^2
\frac n10  ==>  \frac{...}{10} or \frac{...}{1}*0
x^-1  ==>  ^ takes only the '-'
&a = b \\ &-x = n  ==>  more of the formula above
a \bmod 2n  ==>  (a mod 2)*n or a mod (2*n)
a^2 + b^2 \ge 2ab, \quad a + b \ge x  ==>  two readings
a < n \text{ for } n = 1,234  ==>  234 is a number
a > 0 \text{ for } a \in \mathbb{R}^+  ==>  a > 0 or a >= 0
a \equiv \begin{cases} 1 \pmod n & n > 2 \\ 0 & \text{else} \end{cases}  ==>  differ in their moduli
ab < n^2 \quad (0 \le a,\ b \le n)  ==>  0 <= b <= n or 0 <= a and b <= n
2[x+y]  ==>  (x + y) or floor(x + y)
2[(x+1)/2 + a/2]  ==>  or floor(
[\sqrt{n} + \sqrt{n+1}]^2  ==>  or floor(
2\{\log(x) + \log(a)\}  ==>  - floor(
p[k+1]  ==>  two readings
\prod_{\ell | n} \ell  ==>  ell runs over the primes
\prod_{r | n} (1 - 1/r)  ==>  r runs over the primes
\sum_{n < q \le 2n} 1/q  ==>  q runs over the primes
\prod_{p=2}^\infty (1 - p^{-2})  ==>  p runs over the primes
1 < a|b|(n+1)  ==>  divides(a, b) and
a|b|k|n  ==>  divides(a, b) and
\sum_{d|k|n} d  ==>  divides(d, k) and
2|n|3  ==>  divides(2, n) and divides(n, ...) or 2*abs(n)*...
0.97^2 = 0.941  ==>  0.97^2 = 0.941 or 0.97^2 ~ 0.941
0.368 = e^{-1}  ==>  e^(-1) ~ 0.368
1/3 + 1/7 = 0.33 + 0.14  ==>  one that is rounded
9^{9^{9^9}}/0 = 0.5  ==>  two readings
p_{kn}  ==>  the index k*n or several indices
L_{max}  ==>  or a label
2 \cdot MTBF  ==>  the word 'MTBF' or M*T*B*F
ln x  ==>  the word 'ln' or l*n
\sum_{d \mid n} d(n)  ==>  the function d(n) or d*(n)
P[x > 1]  ==>  the function P(...)
E[(x - a)^2 + b]  ==>  the function E(...)
a + b + c + d + e  ==>  a variable e or the base
a \ast b  ==>  convolution
\sum_{j=1}^n 2j - 1  ==>  '- 1' inside the sum
a \stackrel{n \text{ odd}}{=} b  ==>  may be a hypothesis
\underbrace{a + b}_{= 1} x = x  ==>  may be a hypothesis
a \overset{\text{def}}{=} b  ==>  may be a hypothesis
2\underbrace{a + b}  ==>  two readings
\overset{\circ}{x}  ==>  \overset has no meaning
\sum_{j \le n} \binom nj  ==>  j runs from 1 or j runs from elsewhere
\sum_{q \le x} 1/q  ==>  primes
a < b \iff b > a \implies a \ne b  ==>  a chain of steps
f[(x - a)^2 + b]  ==>  the function f(...)
2[(n+1)\sqrt2 + 1/2]  ==>  or floor(
a = 2 \mid n \mid + 1  ==>  a chain of divisors or an absolute value
\sum_{j < 0} 1/j^2  ==>  cannot tell what runs
|A + B| \ge 1  ==>  abs(A + B) or the size of a set
\left| S \right|  ==>  the size of a set
(1 - q)[n+1]  ==>  two readings
a^n + b^n + c^n + d^n + e^n  ==>  a variable e or the base
\sum_{j \le n, j \ge -n, j \ne 0} 1/j^2  ==>  cannot tell what runs
\sum_{j \le x} \frac{1}{j \log j}  ==>  j runs from elsewhere
\prod_{\ell \le x} (1 - 1/\ell)  ==>  ell runs over the primes
a \overset{\text{WLOG}}{\le} b  ==>  may be a hypothesis
a \overset{\eqref{x}, n > 2}{=} b  ==>  may be a hypothesis
R_{1,new}  ==>  the index n*e*w or
\frac{1}{2  ==>  '}' is missing
\frac{1}  ==>  lacks its argument
""")


@pytest.mark.parametrize(
    ("latex", "reading"), [*READINGS, *re.findall(r"(?m)^\| `([^`]*)` \| `([^`]*)` \|$", TABLES)]
)
def test_readings(latex, reading):
    assert converted(latex, VARIABLES) == reading
    parse(reading)


@pytest.mark.parametrize(
    ("latex", "cause"),
    REFUSALS
    + [(x, f"{y} or {z}") for x, y, z in re.findall(r"\| `(.*)` \| `(.*)` \| `(.*)` \|", TABLES)],
)
def test_refusals(latex, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        converted(latex, VARIABLES)


@pytest.mark.parametrize(
    ("latex", "verdict"),
    [
        (r"\sqrt[3]{-8} = -2", "proved"),
        (r"\sqrt[3]{x}^3 = x", "proved"),
        (r"\sqrt[5]{x^5} = |x|", "refuted"),
        (r"\sqrt[n]{-1} = -1 \text{ for } n = 3, 5", "proved"),
        (r"\sqrt[n]{-1} = -1 \text{ for } n = 2, 3", "error"),
        (r"\frac{d}{dx} \sqrt[3]{x} = \frac13 \text{ for } x = -1", "proved"),
        (r"\sum_{j=1}^{\sqrt[3]{n}} 1 = 2 \text{ for } n = 9", "proved"),
    ],
)
def test_an_odd_root_is_the_real_one(latex, verdict):
    assert decide(latex, latex=True).verdict == verdict


def test_among_conditions_a_comma_means_and():
    assert converted("n^2 > n, a, b > 0", as_conditions=True) == "n^2 > n and a > 0 and b > 0"


def test_what_is_declared_decides():
    assert converted("F(n+1) + F_1", ["F", "F_1"]) == "F*(n + 1) + F_1"
    assert converted("pR(n-1) + JSI(1, 2)", ["p"], ["R", "JSI"]) == "p*R(n - 1) + JSI(1, 2)"
    assert converted(r"\sum_{\text{cyc}} a^2b", "abc") == "a^2*b + b^2*c + c^2*a"


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"\prod_{cyc} (a+b) \cdot 2", "2 inside the product"),
        (r"\prod_{cyc} (a+b) abc", r"a\*b\*c inside the product"),
        (r"\sum_{cyc} ab \le d", "over d too"),
        (r"\sum_{cyc} \sum_{a=1}^3 ab", "rename it"),
    ],
)
def test_a_cyclic_fold_takes_in_only_what_is_surely_its_own(latex, cause):
    with pytest.raises(InputError, match=cause):
        converted(latex, "abc")


@pytest.mark.parametrize(
    "latex",
    [
        "(" * 5000,
        "{" * 3000 + "}" * 3000,
        r"\cot(" * 40 + "x" + ")" * 40,
        r"\sqrt[3]{" * 30 + "x" + "}" * 30,
        "x+" * 9000 + "1",
        r"\sum_{a,b=" * 25 + "1" + "}^n a" * 25,
        r"\sum_{1<i<j<" * 25 + "n" + "}1" * 25,
        r"[1 \equiv 2 \equiv 3 \pmod{" * 25 + "n" + "}]" * 25,
    ],
    ids=lambda latex: latex[:12],
)
def test_what_is_too_large_is_refused(latex):
    with pytest.raises(InputError, match=r"too (deep|long)"):
        converted(latex)


def test_nested_products_are_read_once():
    assert converted("F_n(" * 40 + "F_n" + ")" * 40).count("fibonacci") == 41


def some_number(random, depth, names="nxy"):
    if depth == 0:
        return random.choice([*names, "2", "10"])
    a, b, index = *(some_number(random, depth - 1, names) for _ in "ab"), "jkl"[depth - 1]
    body = some_number(random, depth - 1, names + index)
    return random.choice(
        [
            *(f"({a}) {op} ({b})" for op in ("+", "-", "*", "*", "/", "^", "mod")),
            *(f"{name}({a})" for name in ("-", "factorial", "floor", "abs", "sin", "sqrt")),
            *(f"{name}({body} for {index} in 1..n)" for name in ("sum", "prod")),
            f"binomial({a}, {b})",
        ]
    )


def regrouped(node):
    """Print does not show how a product is grouped, or which factor has its sign."""
    match node := s.map_children(node, regrouped):
        case s.Arith("*" | "/" as op, s.Neg(left), right):
            return s.Neg(regrouped(s.Arith(op, left, right)))
        case s.Arith("*", left, s.Arith("*", middle, right)):
            return regrouped(s.Arith("*", s.Arith("*", left, middle), right))
    return node


def test_what_claimdb_typesets_is_read_back_or_refused():
    random, read_back = Random(1), 0
    for _ in range(300):
        text = f"{some_number(random, 3)} <= {some_number(random, 2)}"
        latex = tex(layout(compile_formula(Formula(text, integers=tuple("nxy"))).body))
        try:
            reading = converted(latex, "nxy")
        except InputError:
            continue
        assert regrouped(parse(reading)) == regrouped(parse(text)), latex
        read_back += 1
    assert read_back > 240


def test_damaged_formulas_are_refused_or_parse():
    random = Random(2)
    formulas = [re.findall(r"\\[a-zA-Z]+|\\?.", latex) for latex, _ in READINGS + REFUSALS]
    for _ in range(3000):
        pieces = list(random.choice(formulas))
        for _ in range(random.randint(1, 3)):
            place = random.randrange(len(pieces) + 1)
            pieces[place : place + random.randint(0, 2)] = random.choices(
                random.choice(formulas), k=random.randint(0, 2)
            )
        try:
            reading = converted(" ".join(pieces), VARIABLES)
        except InputError:
            continue
        parse(reading)
