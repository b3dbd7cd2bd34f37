"""What is found in a source: statements, numbered equations, proofs and the text around them."""

from dataclasses import dataclass, field

from claimdb.latex.tokens import Token

KINDS = {
    "thm": "Theorem",
    "lem": "Lemma",
    "cor": "Corollary",
    "prop": "Proposition",
    "conj": "Conjecture",
    "def": "Definition",
    "rem": "Remark",
    "ex": "Example",
}
"""The customary beginnings of ids."""


@dataclass(eq=False)
class Math:
    rows: list[list[Token]]
    is_display: bool
    numbered: list[int] = field(default_factory=list)
    """The rows that have a number."""

    @property
    def tokens(self) -> list[Token]:
        return joined_rows(self.rows)


def joined_rows(rows: list[list[Token]]) -> list[Token]:
    return [token for row in rows for token in (Token("\\\\"), *row)][1:]


@dataclass(eq=False)
class Passage:
    """A section's running text, a statement or a proof, less those that stand within it."""

    pieces: list[Token | Math] = field(default_factory=list)
    outer: "Passage | None" = None


@dataclass(eq=False)
class Item:
    """What becomes a claim."""

    name: str
    number: str | None
    """As printed; empty if it has none, and None if only TeX could tell."""
    start: Token
    passage: Passage
    doubt: str = ""
    labels: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        return f"{self.name} {self.number or ''}".strip()


@dataclass(eq=False)
class Theorem(Item):
    """Any theorem-like environment."""

    title: str = ""
    usual_name: str = ""
    """What its environment is called in English, which tells if the paper is not."""

    @property
    def kind(self) -> str:
        """A key of `KINDS`, or else its name in lower case."""
        name = self.name.lower()
        if not name.isascii():
            name = self.usual_name.lower() or name
        return next((key for key, word in KINDS.items() if word.lower() in name), name)


@dataclass(eq=False)
class Equation(Item):
    display: Math = field(default_factory=lambda: Math([], True))
    row: int = 0
    within: "Theorem | Proof | None" = None

    @property
    def label(self) -> str:
        return f"Equation ({self.number})" if self.number else "Equation"


@dataclass(eq=False)
class Proof:
    passage: Passage
    follows: Theorem | None
    heading: list[Token]


@dataclass
class Source:
    title: str = ""
    authors: list[str] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    proofs: list[Proof] = field(default_factory=list)
    sections: list[Passage] = field(default_factory=lambda: [Passage()])
    unexpanded: set[str] = field(default_factory=set)
    """The author's macros that only TeX could expand."""
    warnings: list[str] = field(default_factory=list)
