"""The JSON form of a proof, which stands alone."""

import json
import pickle
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from claimdb.proofs.entries import ProofEntry
from theorems.errors import InputError, Problem
from theorems.limits import MAX_PROBLEMS
from theorems.records import Formula, SystemDefinition
from theorems.results import Result
from theorems.statement import compile_formula
from theorems.text import read_text
from theorems.vocabulary import Trust, Verdict

_FORMAT = 1
_MAX_BYTES = 100_000_000
_WHOLE = "the whole stated domain"
_ADVICE = "`claimdb proof ID --format json` writes one"


class _System(BaseModel):
    model_config = ConfigDict(extra="forbid")

    kind: str
    text: str
    parameters: tuple[str, ...] = ()
    define: dict[str, str] = {}


class _Entry(BaseModel):
    """An unknown key is refused, since a misspelt `given` would change what is claimed."""

    model_config = ConfigDict(extra="forbid")

    claim: str = ""
    reading: str = ""
    statement: str
    system: str | None = None
    system_definition: _System | None = None
    integers: tuple[str, ...] = ()
    reals: tuple[str, ...] = ()
    series: tuple[str, ...] = ()
    given: tuple[str, ...] = ()
    define: dict[str, str] = {}
    scope: str
    trust: Trust
    certificate: dict[str, Any]


class _File(_Entry):
    format: int
    lemmas: tuple[_Entry, ...] = ()


def _written(entry: ProofEntry) -> dict[str, Any]:
    formula, result, own = entry.formula, entry.result, entry.formula.system_definition
    keys = ("statement", "system", "integers", "reals", *["series"] * bool(formula.series), "given")
    return {
        "claim": entry.claim,
        "reading": entry.reading,
        **{key: getattr(formula, key) for key in keys},
        **({"system_definition": asdict(own) | {"define": dict(own.define)}} if own else {}),
        "define": dict(formula.define),
        **{key: getattr(result, key) for key in ("scope", "trust", "certificate")},
    }


def as_json(entries: Sequence[ProofEntry]) -> str:
    """One line a key, since a certificate nests too deep to indent."""
    *lemmas, main = map(_written, entries)
    document = {"format": _FORMAT, **main, "lemmas": lemmas}
    lines = (f'  "{key}": {json.dumps(value)}' for key, value in document.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read_proof(path: Path) -> list[ProofEntry]:
    if _is_a_ledger(path):
        raise InputError(f"{path}: this is a ledger, so use `claimdb verify --db {path}`")
    text = read_text(path, _MAX_BYTES)
    try:
        file = _validated(_decoded(text))
        lemmas = (_entry(x, f"lemma {number}") for number, x in enumerate(file.lemmas, 1))
        return [*lemmas, _entry(file)]
    except InputError as error:
        raise error.within(str(path)) from None


def _is_a_ledger(path: Path) -> bool:
    try:
        if path.is_file():
            with path.open("rb") as file:
                return file.read(6) == b"SQLite"
    except OSError:
        pass
    return False


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Otherwise a reader could see one statement, and the kernel another."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key '{key}' comes twice")
        found[key] = value
    return found


def _decoded(text: str) -> Any:
    try:
        data = json.loads(text, object_pairs_hook=_unique)
        pickle.dumps(data)  # on its way to a worker, it needs more stack than JSON does
    except json.JSONDecodeError as error:
        cause = f"this is not a proof in JSON ({error.msg.lower()}); {_ADVICE}"
        raise InputError(Problem(cause, (f"line {error.lineno}, column {error.colno}",))) from None
    except RecursionError:
        raise InputError("its JSON nests too deep") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"a number has over {sys.get_int_max_str_digits():,} digits") from None
    return data


def _validated(data: Any) -> _File:
    if not isinstance(data, dict) or not data.keys() & {"certificate", "statement"}:
        raise InputError(f"this is not a proof; {_ADVICE}")
    if data.get("format", _FORMAT) != _FORMAT:
        raise InputError(f"its format is {data['format']!r}, and this claimdb reads {_FORMAT}")
    try:
        return _File.model_validate(data)
    except ValidationError as error:
        causes = {"missing": "this key is missing", "extra_forbidden": "there is no such key"}
        causes |= {"tuple_type": "this must be a list", "model_type": "this must be an object"}
        problems = (
            Problem(causes.get(x["type"], x["msg"].lower()), (".".join(map(str, x["loc"])),))
            for x in error.errors()[:MAX_PROBLEMS]
        )
        raise InputError(*problems) from None


def _entry(x: _Entry, *place: str) -> ProofEntry:
    define, own = tuple(x.define.items()), x.system_definition
    system = None
    if own:
        system = SystemDefinition(own.kind, own.text, own.parameters, tuple(own.define.items()))
    formula = Formula(
        x.statement, x.system or None, x.integers, x.reals, x.given, (), define, x.series, system
    )
    try:
        compile_formula(formula)
        if "version" not in x.certificate:
            raise InputError(Problem("it has no version", ("certificate",)))
    except InputError as error:
        raise error.within(*place) from None
    verdict = Verdict.PROVED if x.scope == _WHOLE else Verdict.VERIFIED
    result = Result(verdict, "", x.scope, certificate=x.certificate, trust=x.trust)
    return ProofEntry(x.claim, x.reading, formula, result)
