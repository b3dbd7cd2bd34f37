"""The site's pages, by path."""

import re
from collections.abc import Callable, Iterable
from functools import cache, lru_cache, partial
from importlib.resources import files
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from claimdb.report import counts, values, wording
from claimdb.report.contents import STATUSES, Contents
from claimdb.report.entries import UNREPORTED, entry_of
from claimdb.report.html.addresses import claim_page, paper_page, slug
from claimdb.report.html.charts import pictures
from claimdb.report.html.graph import GLYPHS, dependency_graphs
from claimdb.report.html.svg import power_of_ten
from claimdb.report.notes import stored_note
from claimdb.report.typeset.boxes import width
from claimdb.report.typeset.formula import comparison, typeset
from claimdb.report.typeset.lines import row_of, runs
from claimdb.report.typeset.mathml import mathml
from claimdb.report.typeset.printed import as_html
from theorems.notes import NoteLine
from theorems.tally import Category, category_of
from theorems.vocabulary import Standing

_PACKAGE = "claimdb.report.html"
_STATIC = ("report.css", "pictures.css", "claims.js")


def pages(contents: Contents) -> dict[str, Callable[[], str]]:
    """What makes each. The longest come first, so that no process is left alone with one."""

    def page(path: str, template: str, **subject: Any) -> tuple[str, Callable[[], str]]:
        shared = {"contents": contents, "snapshot": contents.snapshot}
        render = _environment().get_template(template).render
        return path, partial(render, root="../" * path.count("/"), **shared, **subject)

    papers, claims = contents.papers.items(), contents.claims.values()
    static = files(_PACKAGE) / "static"
    return dict(
        [
            *((f"static/{name}", partial((static / name).read_text, "utf-8")) for name in _STATIC),
            *(page(name, name) for name in ("index.html", "claims.html")),
            *(page(paper_page(name), "paper.html", paper=name, view=view) for name, view in papers),
            *(page(claim_page(claim.id), "claim.html", claim=claim) for claim in claims),
        ]
    )


def _shown(value: Any) -> Any:
    return wording.one_line(value) if type(value) is str else value


def _scientific(text: str) -> str:
    """1.1e-16 as 1.1×10⁻¹⁶."""
    raised = re.sub(r"(?<=\d)e(-?\d+)", lambda found: f"×{power_of_ten(int(found[1]))}", text)
    return re.sub(r"(?<!\w)-(?=\d)", "−", raised)


def _argument(note: Iterable[NoteLine]) -> Markup:
    """Notes have too many lines for a template's loop."""
    return Markup("\n".join(map(_note_line, note)))


@lru_cache(maxsize=20_000)
def _note_line(line: NoteLine) -> str:
    text = "".join(
        _note_formula(x) if is_math else escape(wording.one_line(x))
        for x, is_math in runs(line.text)
    )
    if line.kind == "heading":
        return f"<h3>{text}</h3>"
    marks = " displayed" * line.is_displayed + " case" * (line.kind == "case")
    return f'<div class="maths depth-{min(line.depth, 5):d}{marks}">{text}</div>'


@lru_cache(maxsize=20_000)
def _note_formula(formula: str) -> str:
    return mathml(row_of(formula))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(_PACKAGE),
        autoescape=True,
        finalize=_shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
    environment.filters |= {
        "math": lambda row: Markup(mathml(row)),
        "doi_address": lambda doi: f"https://doi.org/{quote(doi, errors='replace')}",
        "argument": _argument,
        "printed": lambda latex: Markup(as_html(latex)),
        "scientific": _scientific,
        "sentence": wording.sentence,
        "signs": wording.signs,
        "slug": slug,
    }
    environment.globals |= {
        "CATEGORIES": list(Category),
        "GLYPHS": GLYPHS,
        "STANDINGS": list(Standing),
        "STATUSES": STATUSES,
        "UNREPORTED": UNREPORTED,
        "category_of": category_of,
        "claim_page": claim_page,
        "comparison": comparison,
        "counts": counts,
        "dependency_graphs": dependency_graphs,
        "entry_of": entry_of,
        "paper_page": paper_page,
        "pictures": pictures,
        "stored_note": stored_note,
        "typeset": typeset,
        "values": values,
        "width": width,
        "wording": wording,
    }
    return environment
