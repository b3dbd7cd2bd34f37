"""A claim's formula, variables and hypotheses, or the reason why they are left to a person."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from claimdb.drafts.conventions import Conventions, letters_in
from claimdb.drafts.hypotheses import (
    Assertion,
    bounded_by,
    cause_of,
    is_on_equality,
    may_restrict,
    shortened,
)
from claimdb.drafts.parts import Equation, Item, Math, Proof, Source, Theorem, joined_rows
from claimdb.drafts.sentences import MARK, Sentence
from claimdb.drafts.variables import Variables
from claimdb.latex import spellings as sp
from claimdb.latex.cleaning import cleaned
from claimdb.latex.cursor import joined
from claimdb.latex.formulas import Reading
from claimdb.latex.rows import goes_on
from claimdb.latex.tokens import Token, outermost
from theorems import syntax as s
from theorems.errors import InputError
from theorems.flaws import listed
from theorems.records import Formula
from theorems.render import render
from theorems.statement import compile_formula

NO_ASSERTIONS = ("def", "notation", "assumption", "convention", "hypothesis", "algorithm")
_MOST_FORMULAS = 50
_SUPPLIED = {
    r"\log": "log is read as the natural logarithm",
    r"\mathbb{N}": "the natural numbers are taken to begin at {}",
}
_CALLS_IT_GENERAL = re.compile(r"\b(identit|inequalit|congruence|formula|theorem|known|recall)")
_DERIVES = re.compile(r"\b(have|get|obtain|gives|yields|hence|thus|therefore|follows|implies)\b")
_STANDING = re.compile(
    r"\b(throughout (,|the|this|we)|henceforth|the sequel|now on|what follows|in this (paper|note)"
    r"|always (assume|denote|be|stand))"
)
_RETRACTS = re.compile(
    r"(?!.*converse)(this|but|however|unfortunately|alas)\b.*\b(fail|fals|wrong|incorrect)"
)
_RESTRICTING_TITLE = re.compile(
    r"(?i)\$ (is )?(odd|even|prime)|(odd|even|prime) (\$|case)|\$[^$]*([<>=]|\\[lg]eq?\b|\\in\b)"
)


@dataclass
class Filling:
    formula: Formula | None = None
    departs: list[str] = field(default_factory=list)
    unchecked: str = ""
    conclusions: list[Math] = field(default_factory=list)
    sentence: str = ""
    """That in which an equation of the running text stands."""
    offer: str = ""
    """The formula alone, if that much was read."""


def rows_of(equation: Equation) -> range:
    """The rows of its display that make one formula with its own."""
    start, end, rows = 0, len(equation.display.rows), equation.display.rows
    for number in range(1, end):
        try:
            is_more = goes_on(cleaned(rows[number - 1]), cleaned(rows[number]))
        except (InputError, RecursionError):
            is_more = True
        if not is_more:
            if number > equation.row:
                return range(start, number)
            start = number
    return range(start, end)


def tokens_of(equation: Equation) -> list[Token]:
    return joined_rows([equation.display.rows[number] for number in rows_of(equation)])


class Filler:
    def __init__(self, source: Source) -> None:
        self._unexpanded = source.unexpanded
        self._conventions = Conventions(source)
        self._assumed = cache(self._assumed_in)

    def filled(self, item: Item) -> Filling:
        filling = Filling()
        try:
            self._fill(item, filling)
        except InputError as error:
            filling.unchecked = cause_of(error)
        except RecursionError:
            filling.unchecked = "the formula nests too deep"
        if filling.unchecked:
            filling.offer = self._offer(item)
        return filling

    def _offer(self, item: Item) -> str:
        pieces = [Math([tokens_of(item)], True)] if isinstance(item, Equation) else None
        formulas = [
            x for x in pieces or item.passage.pieces if isinstance(x, Math) and x.is_display
        ]
        try:
            if len(formulas) == 1:
                self._require_readable(formulas)
                alone = Assertion(self._conventions.notation(formulas))
                return render(alone.formula(formulas[0].tokens).whole)
        except (InputError, RecursionError):
            pass
        return ""

    def _require_readable(self, formulas: list[Math]) -> None:
        if len(formulas) > _MOST_FORMULAS:
            raise InputError(f"it stands among more than {_MOST_FORMULAS} formulas")
        for token in (token for math in formulas for token in math.tokens):
            if token.text in self._unexpanded:
                raise InputError(f"only TeX could expand the macro {token.text}")

    def _fill(self, item: Item, filling: Filling) -> None:
        theorem = item.within if isinstance(item, Equation) else item
        if isinstance(theorem, Theorem):
            if theorem.kind in NO_ASSERTIONS:
                raise InputError(
                    f"{theorem.label} fixes a meaning or a condition, and asserts nothing"
                )
            assertion = self._statement(theorem)
        else:
            assert isinstance(item, Equation)
            assertion = self._in_running_text(item)
            filling.sentence = str(self._conventions.around(item.passage)[item.display][0])
        filling.conclusions = assertion.conclusions
        readings = [assertion.formula(math.tokens) for math in assertion.conclusions]
        if isinstance(item, Equation):
            if item.display not in assertion.conclusions:
                raise InputError("it is a hypothesis, or stands in words that were not read")
            readings = [self._own_part(item, assertion)]
        if any(x.formula in assertion.conclusions for x in self._conventions.definitions.values()):
            raise InputError("it is a definition, and asserts nothing")
        given = [*assertion.given, *(readings[0].given if len(readings) == 1 else ())]
        assertion.subjects.update(x.name for x in bounded_by(given))
        body = joined("and", [x.whole for x in readings]) if readings[1:] else readings[0].body
        variables = Variables(body, given, assertion.reals, assertion.subjects)
        self._require_own_variables(item, variables)
        variables.require_plain(assertion.afterthoughts)
        if isinstance(item, Equation) and not isinstance(theorem, Theorem):
            self._require_general(item, variables)
        definitions = self._conventions.definitions
        called = {x.name for x in s.walk(joined("and", [body, *given])) if isinstance(x, s.Call)}
        spelt = {x.text for math in assertion.conclusions for x in math.tokens}
        customs = sorted(assertion.customs | (spelt & _SUPPLIED.keys()))
        for key in sorted(spelt & self._conventions.overruled.keys()):
            said = shortened(str(self._conventions.overruled[key]))
            raise InputError(f'${key}$ may be as in "{said}"')
        used = [definitions[name] for name in sorted(called & definitions.keys())]
        formula = variables.formula(tuple((x.head, x.body) for x in used))
        try:
            compile_formula(formula)
        except InputError as error:
            raise InputError(f"in {shortened(formula.statement)}: {cause_of(error)}") from None
        filling.formula = formula
        standing = self._conventions.general(bool(variables.names), called)
        for name in variables.names:
            earlier = self._conventions.earlier(name, item, is_far=name in variables.unstated)
            standing += [x for x in earlier if self._may_bear_on(x, item, given)][-1:]
        left_out = (*assertion.left_out, *(f'"{shortened(str(x))}"' for x in standing))
        filling.departs += (f"left out: {words}" for words in dict.fromkeys(left_out))
        filling.departs += variables.departures()
        filling.departs += (f"{x.head} is as defined at {x.place}" for x in used)
        filling.departs += (_custom(x).format(self._conventions.least_natural) for x in customs)

    def _may_bear_on(self, sentence: Sentence, item: Item, given: list[s.Expr]) -> bool:
        """Whether it is meant for the whole paper, or plainly assumes more than the claim does."""
        if isinstance(item, Equation) and item.display in sentence.formulas:
            return False
        if _STANDING.search(sentence.skeleton):
            return True
        assumed = self._assumed(sentence)
        return not set(s.conjuncts(joined("and", given))).issuperset(assumed)

    def _assumed_in(self, sentence: Sentence) -> list[s.Expr]:
        assertion = Assertion(self._conventions.notation(sentence.formulas))
        try:
            self._require_readable(sentence.formulas)
            assertion.take_in(sentence)
        except (InputError, RecursionError):
            return []
        return [] if assertion.conclusions else [x for y in assertion.given for x in s.conjuncts(y)]

    def _statement(self, theorem: Theorem) -> Assertion:
        if _RESTRICTING_TITLE.search(theorem.title):
            raise InputError(f'its title may restrict it: "{shortened(theorem.title)}"')
        sentences = list(_without_title(self._conventions.sentences(theorem.passage)))
        formulas = [math for sentence in sentences for math in sentence.formulas]
        self._require_readable(formulas)
        assertion = Assertion(self._conventions.notation(formulas))
        for sentence in sentences:
            if sentence.skeleton == "proof ":
                break  # it runs on in the statement's paragraph
            # "up to the i-th column" says nothing of i.
            has_formulas = re.search(rf"{MARK}\d+ (?!-(th|st|nd) )", sentence.skeleton)
            is_addition = is_on_equality(sentence.skeleton)
            if (is_addition and assertion.conclusions) or not (
                has_formulas or may_restrict(sentence)
            ):
                assertion.left_out.append(f'"{shortened(str(sentence))}"')
            else:
                assertion.take_in(sentence)
        if not assertion.conclusions:
            raise InputError("no formula was found that it asserts")
        return assertion

    def _in_running_text(self, equation: Equation) -> Assertion:
        sentence, *later = self._conventions.around(equation.passage)[equation.display]
        self._require_readable(sentence.formulas)
        assertion = Assertion(self._conventions.notation(sentence.formulas))
        assertion.formula(equation.display.tokens)  # its own faults say more than its context's
        assertion.take_in(sentence, only=equation.display)
        for following in later:
            is_about_it = letters_in(following.formulas) & letters_in([equation.display])
            is_restriction = re.match(r"(here|where|for|this holds|valid) ", following.skeleton)
            if (is_about_it and is_restriction) or _RETRACTS.match(following.skeleton):
                raise InputError(f'these words may restrict it: "{shortened(str(following))}"')
        return assertion

    def _own_part(self, equation: Equation, assertion: Assertion) -> Reading:
        """In a chain with several numbers, each has the links since the one before."""
        reading, rows = assertion.formula(tokens_of(equation)), rows_of(equation)
        others = [row for row in equation.display.numbered if row in rows]

        def links_before(end: int) -> int:
            tokens = joined_rows(equation.display.rows[rows.start : end])
            return sum(sp.SIGNS.get(x, x) in sp.RELATIONS for _, x in outermost(tokens))

        links = s.conjuncts(reading.body)
        if len(others) == 1 or links_before(rows.stop) != len(links):
            return reading
        start = max((row + 1 for row in others if row < equation.row), default=rows.start)
        end = links_before(rows.stop if equation.row == others[-1] else equation.row + 1) or 1
        own = links[min(links_before(start), end - 1) : end]
        return Reading(joined("and", own), reading.given)

    def _require_own_variables(self, item: Item, variables: Variables) -> None:
        """A letter that the claim says nothing of may have a meaning from elsewhere."""
        within = item.within if isinstance(item, Equation) else None
        if isinstance(within, Proof) and variables.names:
            raise InputError("it is a step of a proof, whose assumptions were not read")
        for name in variables.names:
            words = "" if name in variables.unstated else variables.sorts_overlooked(name)
            if words is not None and (said := self._conventions.introduction(name, item, words)):
                raise InputError(f'{name} may be as in "{shortened(str(said))}"')

    def _require_general(self, equation: Equation, variables: Variables) -> None:
        """Outside a statement, only the words tell an identity from an equation to be solved."""
        words = self._conventions.around(equation.passage)[equation.display][0].skeleton
        is_derived = variables.has_sum and _DERIVES.search(words)
        if variables.unbounded and not (is_derived or _CALLS_IT_GENERAL.search(words)):
            letters = listed(sorted(variables.unbounded))
            raise InputError(f"it may define or restrict {letters}, and assert nothing")


def _without_title(sentences: list[Sentence]) -> Iterator[Sentence]:
    """Some authors put a statement's name in brackets at its start."""
    parts = [part for sentence in sentences for part in (*sentence.parts, ".")]
    depth = length = 0
    while parts[:1] == ["("] and length < len(parts) and (depth or not length):
        depth += (parts[length] == "(") - (parts[length] == ")")
        length += 1
    title = Sentence(parts[:length])
    if title.formulas and re.search(rf"(for|if|when|case) {MARK}", title.skeleton):
        repeated = letters_in(
            [x for x in parts[length:] if isinstance(x, Math) and not x.is_display]
        )
        length *= letters_in(title.formulas) <= repeated
    for sentence in sentences:
        if rest := sentence.parts[length:]:
            yield Sentence(rest)
        length = max(length - len(sentence.parts) - 1, 0)


def _custom(key: str) -> str:
    return _SUPPLIED.get(key) or f"{key[:-1]} is read as {sp.CUSTOMARY[key]}"
