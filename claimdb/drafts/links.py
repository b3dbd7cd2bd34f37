"""The ids of a draft's claims, which of them have proofs, and what those cite."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence

from claimdb.drafts.parts import Equation, Item, Math, Proof, Source, Theorem
from claimdb.drafts.text import as_text, without_asides
from claimdb.latex.spellings import words
from claimdb.latex.tokens import Token, written

_LONGEST_PART = 40
_REFERENCES = words(r"\ref \eqref \cref \Cref \autoref \vref \labelcref \nameref \thref")


def _slug(text: str) -> str:
    plain = unicodedata.normalize("NFKD", re.sub("['′’]", "p", text)).encode("ascii", "ignore")
    return re.sub(r"[^A-Za-z0-9.]+", "-", plain.decode())[:_LONGEST_PART].strip(".-")


def _references_in(pieces: Sequence[Token | Math]) -> list[str]:
    tokens = without_asides([y for x in pieces for y in (x.tokens if isinstance(x, Math) else [x])])
    names = "|".join(map(re.escape, _REFERENCES))
    found = re.findall(rf"(?:{names})\*? ?\{{([^{{}}]*)\}}|\\hyperref\[(.*?)\]", written(tokens))
    return [label.strip() for pair in found for label in "".join(pair).split(",")]


def ids_of(items: list[Item]) -> dict[Item, str]:
    """`thm-2.1` and `eq-3`; and `thm-u1` for the first theorem with no number."""
    ids, unnumbered, taken = {}, Counter[str](), set()
    for item in items:
        kind = (_slug(item.kind) or "thm") if isinstance(item, Theorem) else "eq"
        if not (number := _slug(item.number or "")):
            unnumbered[kind] += 1
            number = f"u{unnumbered[kind]}"
        name, count = f"{kind}-{number}", 1
        while name.lower() in taken:
            name = f"{kind}-{number}-{(count := count + 1)}"
        taken.add(name.lower())
        ids[item] = name
    return ids


class Links:
    def __init__(self, source: Source) -> None:
        self._items = source.items
        self._labelled: dict[str, list[Item]] = defaultdict(list)
        for item in source.items:
            for label in item.labels:
                self._labelled[label].append(item)
        self.subjects = {proof: self._subjects(proof) for proof in source.proofs}
        self.proved = {item for items in self.subjects.values() for item in items}
        self.uses: dict[Item, list[Item]] = defaultdict(list)
        self.circular: dict[Item, list[Item]] = defaultdict(list)
        """What a proof cites, though that rests on it in turn."""
        order = {item: number for number, item in enumerate(source.items)}
        cited = dict.fromkeys(
            (item, base)
            for proof, items in self.subjects.items()
            for item in items
            for label in _references_in(proof.passage.pieces)
            for base in self._labelled.get(label, ())
            if base not in items and not (isinstance(base, Equation) and base.within in items)
        )
        # If a circle must be cut, it is at a reference to what comes later.
        for item, base in sorted(cited, key=lambda pair: order[pair[1]] > order[pair[0]]):
            (self.circular if self._rests_on(base, item) else self.uses)[item].append(base)

    def _subjects(self, proof: Proof) -> list[Item]:
        heading = proof.heading
        start = [x for x in proof.passage.pieces[:200] if isinstance(x, Token)]
        if not heading and re.match(r"\W*Proof of \w+\W*\\\w*ref", written(start)):
            heading = start[: next((k + 1 for k, x in enumerate(start) if x.text == "}"), 0)]
        text = as_text(heading)
        # "Proof of Theorem 1, using Lemma 2" and "Proof (by Lemma 2)" prove no lemma.
        is_named = re.search(r"(?i)\bof\b", text) or not re.search(r"(?i)proof|by|using|via", text)
        cut = re.search(
            r"\b(using|assuming|from|via|by|given)\b", "".join(x.text[0] for x in heading)
        )
        labels = _references_in(heading[: cut.start() if cut else None]) if is_named else []
        named = [item for label in labels for item in self._labelled.get(label, ())]
        if not labels and re.search(r"\bof (the )?(Main )?[A-Z]|\bof the main", text):
            return [
                x for x in self._items if re.search(rf"{re.escape(x.label)}(?!\.?\w| \d)", text)
            ][:1]
        return named or ([proof.follows] if proof.follows else [])

    def _rests_on(self, item: Item, base: Item) -> bool:
        reached, seen = [item], {item}
        for each in reached:
            fresh = [x for x in self.uses.get(each, ()) if x not in seen]
            seen.update(fresh)
            reached += fresh
        return base in seen
