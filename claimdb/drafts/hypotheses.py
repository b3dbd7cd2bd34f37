"""Plainly stated hypotheses. A word that is not known here stops the reading."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations

from claimdb.drafts.parts import Math
from claimdb.drafts.phrases import with_phrases_joined
from claimdb.drafts.sentences import ITEM, MARK, Sentence
from claimdb.latex.cursor import ONE, ZERO, Notation, call, free_names, joined
from claimdb.latex.formulas import Reading, has_property, is_condition, read
from claimdb.latex.sets import is_whole
from claimdb.latex.spellings import words
from claimdb.latex.tokens import Token, split, tokenized, written
from theorems import syntax as s
from theorems.errors import InputError

_FORMULA = rf"{MARK}\d+ "
_LIST = rf"{_FORMULA}(?:(?:, )?(?:and )?{_FORMULA})*"
_ARTICLE = r"(?:(?:an?|any|all|every|each|two|three|four|arbitrary|fixed|both) )*"
_SIGNS = {"positive": ">", "nonnegative": ">=", "negative": "<", "nonzero": "!=", "natural": ">"}
_TRIANGLE = r"(?:the )?(?:three )?(?:side -?lengths|(?:lengths of (?:the )?)?sides) of a triangle"
_SORT = (
    rf"(?:(?:{_TRIANGLE}|{'|'.join(_SIGNS)}|odd|even|(?:pairwise )?(?:distinct|different|coprime)"
    r"|(?:prime|real|integer|number)s?) )+"
)
_SORT_AFTER = re.compile(rf"(?P<list>{_LIST})(?P<verb>be |is |are )?{_ARTICLE}(?P<sort>{_SORT})")
_SORT_BEFORE = re.compile(rf"{_ARTICLE}(?P<sort>{_SORT})(?P<list>{_LIST})")
_DECLARATION = re.compile(rf"{_LIST}(?:is|are) {_ARTICLE}{_SORT}(?:such|with|satisfying) ")
_ORDERS = {
    "greater than": ">",
    "greater than or equal to": ">=",
    "at least": ">=",
    "less than": "<",
}
_BOUND = re.compile(
    rf"(?:that (?:is|are) )?({'|'.join(_ORDERS)}) ({MARK}?\d+) (?=$|[,;] |and |then )"
)
_LEAD = re.compile(
    r"(?!for (?:the|instance|example) )"
    r"(?:let|if|for|suppose|assume|given|fix|when|whenever|where|with|such|satisfying|satisfy"
    rf"|provided)(?: that)? (?:(?:all|any|every|each) (?={MARK}))?"
    rf"|(?:and (?:all|any|every|each) (?={MARK})|take (?=(?:any|an?|two|three) ))"
)
_TURN = re.compile(
    r"(?:then|we have|one has|we get|we obtain|it holds|there holds?|prove|show|holds?(?: true)?"
    r"|it follows|(?:is|are) (?:true|valid|(?:well )?-?known)|the following|(?:the )?(?:double )?"
    r"(?:identit(?:y|ies)|inequalit(?:y|ies)|congruences?|formula[es]?|estimates?))(?: that)? "
)
_NAMING = re.compile(
    rf"(?:where |let |and )?{_FORMULA}(?:is|be|are|denotes?) the "
    rf"(?:{_FORMULA}-?th )?(\w+) numbers? "
)
_PROPERTY = re.compile(rf"{MARK}(\d+) is (?:an? )?(prime|odd|even) (?:number )?")
_CONDITIONAL = re.compile(r"(?:(?:prove|show) that (?:, )?)?(?:for|if|when)\b")
_EQUALITY = re.compile(r"(?:(?:moreover|also|and|with|determine|find|when|does|,) )*equality ")
_JOINT = re.compile(r"(?:,|:|;|and(?: that)?) ")
_WARNING_WORDS = re.compile(
    r"\b(?:let|if|when|unless|suppos|assum|defin(?!ition)|denot|set|put|tak|writ|consider|solv|solution"
    r"|satisf|condition|hypothes|notation|under|case|some|exist|not\b|no\b|never|fals|fail|only"
    r"|equivalent|suffic|requir|need|want|wish|choos|fix|substitut|otherwise|or\b|here|modulo"
    r"|even|odd|prime|positive|large|small|given|equation\b(?! \\)|system|becomes|reduces|model"
    r"|such|constraint|where|whether|would|contradict|cannot|\w+n ' t |wrong|incorrect|error"
    r"|except|find|determine|root|integer|complex|characteristic|(?:any|each|every|an?) triangle"
    r"|almost|either|guess|tempt|attain|maxim|minim)"
)
"""Beside a formula, these show that it may not be asserted of all values."""
_LINKING = words("hence thus therefore so it is well -known known that recall note also now")


def cause_of(error: InputError) -> str:
    return error.problems[0].cause


def bounded_by(conditions: list[s.Expr]) -> list[s.Var]:
    """The variables that are a side of a comparison, or else in `|...|` as one; once for each."""
    found = []
    for link in (x for each in conditions for x in s.conjuncts(each) if isinstance(x, s.Compare)):
        sides = (link.left, link.right)
        sizes = (x.args[0] for x in sides if isinstance(x, s.Call) and x.name == "abs")
        plain = [x for x in sides if isinstance(x, s.Var)]
        found += plain or [x for x in sizes if isinstance(x, s.Var)]
    return found


def _congruent_variable(condition: s.Expr) -> list[s.Expr]:
    match condition:
        case s.Builtin("congruent", (s.Var() as subject, s.Num() | s.Neg(s.Num()), s.Num())):
            return [subject]
    return []


@dataclass
class Assertion:
    """What some sentences assert, and of what."""

    notation: Notation
    conclusions: list[Math] = field(default_factory=list)
    given: list[s.Expr] = field(default_factory=list)
    reals: set[str] = field(default_factory=set)
    subjects: set[str] = field(default_factory=set)
    """The variables that a hypothesis is about."""
    customs: set[str] = field(default_factory=set)
    left_out: list[str] = field(default_factory=list)
    afterthoughts: set[str] = field(default_factory=set)
    """The variables that are first met in "where ...", which may mean "for some"."""
    _is_announced: bool = False
    """Whether words such as "then" have shown that a list is of conclusions."""
    _has_items: bool = False

    def formula(self, tokens: list[Token], as_conditions: bool = False) -> Reading:
        try:
            reading = read(tokens, self.notation, as_conditions)
        except InputError as error:
            raise InputError(f"in ${shortened(written(tokens))}$: {cause_of(error)}") from None
        if not is_condition(reading.body):
            raise InputError(f"${shortened(written(tokens))}$ is no equation or inequality")
        self.customs |= reading.customs
        return reading

    def take_in(self, sentence: Sentence, only: Math | None = None) -> None:
        """With `only`, that is the conclusion, and harmless words may lead up to it."""
        unread = InputError(f'these words were not read: "{_quoted(sentence)}"')
        sentence = with_phrases_joined(sentence)
        text, place, before = sentence.skeleton, 0, len(self.conclusions)
        is_assumed = bool(_DECLARATION.match(text))
        is_awaited = is_late = is_loose = False
        self._is_announced |= bool(re.search(r"\b(then|have|prove|show) |^(for|the foll)", text))
        skipped: list[str] = []
        while place < len(text):
            rest, known = text[place:], set(self.subjects)
            # In "For n > 0, A = B." nothing but its place marks the conclusion.
            may_conclude = not self.conclusions and _CONDITIONAL.match(text)
            is_free = not is_assumed or (may_conclude and not is_awaited)
            if (found := _NAMING.match(rest)) and found[1] in self.notation.customary.values():
                length = found.end()
            elif self.conclusions and is_on_equality(rest):
                if re.search(r"\\item|, (then|provided|whenever|where|for) ", rest):
                    raise unread
                self.left_out.append("the case of equality")
                break
            elif not only and rest.startswith(ITEM):
                if not (is_free and self._is_announced):
                    raise unread
                is_assumed, self._has_items, length = False, True, len(ITEM) + 1
            elif is_free and not only and (found := _PROPERTY.fullmatch(rest)):
                said = tokenized(rf"\text{{ is {found[2]}}}")
                self.conclusions.append(
                    Math([sentence.formulas[int(found[1])].tokens + said], False)
                )
                return
            elif found := _LEAD.match(rest):
                is_second = is_late and not re.match("with|such|satisf|where|and ", rest)
                is_assumed = is_awaited = True
                is_late = bool(self.conclusions)
                is_loose = is_late and bool(re.match("with|where|for an? ", rest))
                if is_second or self._has_items or (is_late and (before or self.conclusions[1:])):
                    raise InputError("it has several parts with hypotheses of their own")
                length = found.end()
            elif is_assumed and (length := self._described(rest, sentence, only)):
                is_awaited = False
            elif found := re.match(_FORMULA, rest):
                math, length = sentence.formulas[int(found[0][1:])], found.end()
                is_last = re.match(r"$|, where |(, )?with equality ", rest[length:])
                is_set_off = math.is_display or (is_last and may_conclude)
                if is_assumed and math is not only and (is_awaited or not is_set_off):
                    self._assume(math)
                elif is_late or only not in (None, math) or (is_assumed and is_awaited):
                    raise unread
                else:
                    self.conclusions.append(math)
                    is_assumed = False
                is_awaited = False
            elif found := _TURN.match(rest):
                if self.conclusions and re.match("then|prove|show|we |one ", rest):
                    raise unread  # what was taken for the conclusion was a hypothesis
                if is_awaited and not re.match("then|prove|show", rest):
                    raise unread  # as in "satisfying the inequality", which asserts nothing
                is_assumed, length = False, found.end()
            elif found := _JOINT.match(rest):
                is_awaited, length = is_assumed and (is_awaited or found[0] == "and "), found.end()
            elif only and not (is_awaited or self.conclusions or _WARNING_WORDS.match(rest)):
                is_assumed, length = False, rest.index(" ") + 1
                skipped.append(rest[: length - 1])
            else:
                raise unread
            self.afterthoughts |= self.subjects - known if is_loose else set()
            place += length
        if not _LINKING.issuperset(skipped):
            self.left_out.append(f'the words "{shortened(" ".join(skipped))}"')

    def _names(self, math: Math) -> list[s.Expr] | None:
        """Those of a formula that only lists variables."""
        try:
            names = [
                read(run, self.notation).body for run in split(math.tokens, ",") if written(run)
            ]
        except InputError:
            return None
        return names if all(isinstance(name, s.Var) for name in names) else None

    def _assume(self, math: Math, is_plural: bool = True) -> list[s.Expr]:
        """Returns the variables that it is about."""
        if (names := self._names(math)) is None:
            condition = self.formula(math.tokens, as_conditions=True).whole
            self.given.append(condition)
            sides = bounded_by([condition])
            middle = [side for side in sides if sides.count(side) > 1]
            names = list[s.Expr](dict.fromkeys(sides if is_plural else (middle or sides)[:1]))
            names = names or _congruent_variable(condition)
            self.reals.update(declared := self._declared_in(math))
            self.subjects.update(declared)
        self.subjects.update(x for name in names for x in free_names(name))
        return names

    def _declared_in(self, math: Math) -> list[str]:
        """The variables before `\\in`: a condition says so if they are whole."""
        tokens = math.tokens
        end = next((k for k, x in enumerate(tokens) if x.text == r"\in"), 0)
        return [
            x for name in self._names(Math([tokens[:end]], False)) or () for x in free_names(name)
        ]

    def _described(self, rest: str, sentence: Sentence, only: Math | None) -> int:
        """The length of a phrase such as "x and y be positive reals", which is taken in."""
        found = _SORT_AFTER.match(rest)
        if found and not found["verb"] and re.match(_FORMULA, rest[found.end() :]):
            return 0  # the sort is that of what follows
        if not (found := found or _SORT_BEFORE.match(rest)):
            return 0
        sort, marks = found["sort"].split(), list(re.finditer(_FORMULA, found["list"]))
        formulas = [sentence.formulas[int(mark[0][1:])] for mark in marks]
        is_plural = sort[-1].endswith("s") or found.groupdict().get("verb") == "are "
        are_names = [self._names(math) is not None for math in formulas]
        if found.re is _SORT_AFTER:
            is_one = found["verb"] == "is " or re.search(r"\ban? ", found[0])
            if formulas[1:] and (is_one or len(set(are_names)) > 1):
                return 0
            if formulas[1:] and not (found["verb"] or is_plural or any(are_names)):
                if sort == ["real"]:
                    return 0  # as in "n > 1 and x > 0 real"
                raise InputError(f'this has two readings: "{sort[-1]}" is of all, or of the last')
            length = found.end()
        else:
            # The list ends where a formula of another shape, or the conclusion, may begin.
            count = 1
            while count < len(formulas) and are_names[count] and are_names[0]:
                count += 1
            # "integers m, n and s > 1" has s in the list, and "integers m and n, s > 1" has not.
            if is_plural and are_names[0] and formulas[count:] and not formulas[count].is_display:
                listed = found["list"][: marks[count].start()]
                count += listed.find("and ") == len(listed) - len("and ")
            length, formulas = found.start("list") + marks[count - 1].end(), formulas[:count]
        if only in formulas:
            return 0
        subjects = [name for math in formulas for name in self._assume(math, is_plural)]
        is_partial = is_plural and found.groupdict().get("verb") and not subjects[1:]
        if not subjects or is_partial or sort == ["number"] or sort == ["numbers"]:
            raise InputError(f'these words were not read: "{_quoted(sentence)}"')
        self._give_sort(subjects, [word.removesuffix("s") for word in sort])
        if bound := _BOUND.match(rest, length):
            order, limit = _ORDERS[bound[1]], bound[2]
            tokens = sentence.formulas[int(limit[1:])].tokens if MARK in limit else tokenized(limit)
            if re.fullmatch(r"\d{1,99}", written(tokens)):
                number = s.Num(Fraction(written(tokens)))
                self.given += (s.Compare(order, subject, number) for subject in subjects)
                return bound.end()
        return length

    def _give_sort(self, subjects: list[s.Expr], sort: list[str]) -> None:
        if "triangle" in sort:
            if len(subjects) != 3:
                raise InputError("it does not name three sides of its triangle")
            sort = [*sort, "real"]
            for side in subjects:
                others = joined("+", [x for x in subjects if x != side])
                self.given.append(s.Compare("<", side, others))
        if "coprime" in sort:
            if len(subjects) < 2 or (subjects[2:] and "pairwise" not in sort):
                raise InputError("it does not say which numbers are coprime to which")
            pairs = combinations(subjects, 2)
            self.given += (s.Compare("=", call("gcd", *pair), ONE) for pair in pairs)
        signs = _SIGNS | ({} if self.notation.least_natural else {"natural": ">="})
        for subject in subjects:
            if {"integer", "natural", "prime", "odd", "even", "coprime"}.intersection(sort):
                self.given.append(is_whole(subject))
            elif "real" in sort:
                self.reals.update(free_names(subject))
            self.given += (s.Compare(signs[x], subject, ZERO) for x in sort if x in signs)
            self.given += (has_property(subject, x) for x in sort if x in ("prime", "odd", "even"))
        if "distinct" in sort or "different" in sort:
            self.given += (s.Compare("!=", *pair) for pair in combinations(subjects, 2))
        if "natural" in sort:
            self.customs.add(r"\mathbb{N}")


def is_on_equality(text: str) -> bool:
    return bool(_EQUALITY.match(text))


def may_restrict(sentence: Sentence) -> bool:
    return bool(_WARNING_WORDS.search(sentence.skeleton) or "following" in sentence.skeleton)


def shortened(text: str, length: int = 160) -> str:
    return text if len(text) <= length else f"{text[: length - 3]}..."


def _quoted(sentence: Sentence) -> str:
    return shortened(str(sentence))
