"""A paper file drafted from LaTeX source. TeX is never run."""

from dataclasses import dataclass
from pathlib import Path

from claimdb.drafts.filling import Filler
from claimdb.drafts.outline import read_source
from claimdb.drafts.writing import Writer
from theorems.errors import InputError
from theorems.limits import MAX_PAPER_BYTES


@dataclass(frozen=True)
class Draft:
    text: str
    claims: int
    formulas: int
    warnings: tuple[str, ...]


def drafted(path: Path, paper_id: str) -> Draft:
    try:
        source = read_source(path)
    except RecursionError:
        raise InputError("its macros or inputs nest too deep").within(str(path)) from None
    if unknown := [item for item in source.items if item.number is None]:
        cause = "are numbered by a class, package or macro that was not read; take their numbers"
        source.warnings.append(f"{len(unknown):,} of the claims {cause} from the printed paper")
    if not source.items:
        source.warnings.append(f"{path.name} has no theorem and no numbered equation")
    filler = Filler(source)
    fillings = {item: filler.filled(item) for item in source.items}
    text = Writer(source, fillings).text(paper_id)
    if len(text.encode()) > MAX_PAPER_BYTES:
        cause = f"its draft would pass a paper file's limit of {MAX_PAPER_BYTES // 10**6} MB"
        raise InputError(cause).within(str(path))
    formulas = sum(filling.formula is not None for filling in fillings.values())
    return Draft(text, len(fillings), formulas, tuple(source.warnings))
