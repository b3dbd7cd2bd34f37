"""The sentences that every format shares. All return plain text, which the format escapes."""

import re
import shlex
from collections.abc import Iterable

from claimdb.report import counts
from claimdb.report.contents import Contents
from claimdb.report.entries import is_retracted_elsewhere
from claimdb.report.values import brief
from db.snapshot import ClaimView, ReadingView, Snapshot
from theorems.findings import coverage_of
from theorems.flaws import Flaw, listed
from theorems.impact import Dependent, Effect
from theorems.records import Formula, Work
from theorems.results import Result
from theorems.standing import Notice
from theorems.status import Prover
from theorems.tally import Fate
from theorems.vocabulary import Defect, Standing, Status, Trust, Verdict

STATUS_MEANINGS = {
    Status.COUNTEREXAMPLE: "Refuted, by the literature or by the checker. Unless it is a false"
    " result, it is shown by its kind of failure instead.",
    Status.RETRACTED: "Withdrawn, wholly or in part, and not reinstated.",
    Status.AMENDED: "Fails as printed, at a boundary or by a misprint; an amended reading holds.",
    Status.OPEN: "Neither proved nor refuted.",
    Status.PROVED: "By the literature or by the checker; the report says which.",
    Status.DRAFT: "Not yet compared with the paper, so its verdict raises no finding.",
}
_SHAKEN = (Effect.UNDERMINED, Effect.VERIFIED, Effect.CONFIRMED, Effect.REPROVED)
VERDICT_MEANINGS = {
    Verdict.PROVED: "True on the whole stated domain.",
    Verdict.VERIFIED: "Exactly true on the stated scope. Nothing is said of the rest.",
    Verdict.REFUTED: "False at a witness that a second, independent evaluation confirms.",
    Verdict.VACUOUS: "Its conditions admit no point, or none inside the search.",
    Verdict.UNDECIDED: "Out of time, memory or method.",
    Verdict.ERROR: "Undefined at a point that its conditions admit.",
}
LEGEND = (
    "A verdict of proved means true on the whole stated domain; verified means exactly true on"
    " the stated scope, with nothing said of the rest."
)
CAVEAT = (
    "A verdict is about a claim as it was formalised. For the papers that come with claimdb, the"
    " formalisations and defect labels are model-labelled, and the texts were machine"
    " transcriptions, so a slip may be the transcription's and not the authors'. Check a finding"
    " against the printed paper before you cite it. “Not reported” speaks only of the sources in"
    " the ledger: others may have found the same."
)
_TRUST = {
    Trust.KERNEL: "claimdb's kernel checked every step",
    Trust.SOLVER: "some step rests on a lemma, or on the word of z3 or of the search",
}
_SYSTEMS = {
    "line-F": "a line that fails when k consecutive components fail",
    "line-G": "a line that works when k consecutive components work",
    "cycle-F": "a cycle that fails when k consecutive components fail",
    "cycle-G": "a cycle that works when k consecutive components work",
    "window-F": "a line that fails when some m consecutive components hold k failures",
    "k-out-of-n-G": "it works when at least k components work",
    "k-out-of-n-F": "it fails when at least k components fail",
    "coherent": "every coherent system of n components",
}
_OWN_SYSTEMS = {
    "paths": "it works when all of one of these paths works: {}",
    "cuts": "it fails when all of one of these cuts fails: {}",
    "works": "with x[j] = 1 if component j works and 0 if not, it works when {}",
    "failing_pattern": "with 1 for a component that works and 0 if not, it fails on a match of {}",
    "working_pattern": "with 1 for a component that works and 0 if not, it works on a match of {}",
}
_PROVERS = {
    Prover.LITERATURE: "by the literature",
    Prover.CHECKER: "by the checker",
    Prover.BOTH: "by the literature and the checker",
}
_AMENDMENTS = {
    Defect.BOUNDARY: "amends a boundary case",
    Defect.MISPRINT: "amends a misprint",
    Defect.SUBSTANTIVE: "differs in substance",
}
_KINDS = {
    Flaw.INTERPRETATION: "fails under our reading",
    Flaw.QUOTATION: "fails as quoted",
    Flaw.SLIP: "repairable slip",
    Flaw.STEP: "gap in a proof",
    Flaw.TIE: "fails only by ties",
    Flaw.PROSE: "loose wording",
}
# Control characters, and the marks that reorder the text around them.
_UNSAFE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def one_line(text: str) -> str:
    if text.isprintable():
        return text
    visible = _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
    return re.sub(r"[\t-\r\u2028\u2029]+ *", " ", visible)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def signs(text: str) -> str:
    return text.replace("<=", "≤").replace(">=", "≥").replace("!=", "≠")


def sentence(clause: str) -> str:
    clause = clause.strip()
    return clause[:1].upper() + clause[1:] + ("" if clause.endswith((".", "?", "!")) else ".")


def headline(contents: Contents, paper: str | None = None) -> list[str]:
    """The papers' own results, and then their conjectures."""
    if not (contents.claims_of(paper) if paper else contents.claims):
        return ["No claim is in this report."]
    return list(counts.lead(contents.tally(paper)))


def small_print(contents: Contents, paper: str | None = None) -> str:
    """To follow the headline."""
    claims = contents.claims_of(paper) if paper else contents.claims.values()
    unchecked = sum(claim.verdict is None for claim in claims)
    parts = (
        "Each result counts once, as its worst part." * any(c.record.part_of for c in claims),
        counts.apart(contents.tally(paper)),
        f"The checker has no current result for {count(unchecked, 'claim')}." * bool(unchecked),
    )
    return " ".join(filter(None, parts))


def name_of(claim: ClaimView) -> str:
    return claim.label or claim.id.partition("/")[2]


def milder_status(claim: ClaimView) -> str:
    """What to say where the status alone would accuse its authors of more than is shown."""
    if is_retracted_elsewhere(claim):
        return "retracted at its source"
    if claim.status is not Status.COUNTEREXAMPLE:
        return ""
    if (flaw := counts.flaw(claim)) in _KINDS and claim.standing is not Standing.REFUTED:
        return _KINDS[flaw]
    if counts.fate(claim) is not Fate.FALSE:
        return "fails as printed"
    if claim.record.source:
        return _KINDS[Flaw.QUOTATION]
    return "false conjecture" if claim.record.standing is Standing.CONJECTURED else ""


def tone_of(claim: ClaimView) -> Status:
    """The status whose colour and sign it takes."""
    if is_retracted_elsewhere(claim):
        return Status.OPEN
    return Status.AMENDED if milder_status(claim) else claim.status


def status_detail(claim: ClaimView) -> str:
    """What follows the status: whose proof or counterexample it is, or how much was retracted."""
    if claim.record.draft:
        return "(not yet compared with the paper)"
    if claim.proved_by:
        return _PROVERS[claim.proved_by]
    if claim.status is Status.COUNTEREXAMPLE and claim.verdict is not Verdict.REFUTED:
        return "in the literature"
    partly = claim.status is Status.RETRACTED and any(r.survives for r in claim.readings)
    return "in part" if partly else ""


def status_of(claim: ClaimView) -> str:
    return f"{milder_status(claim) or claim.status} {status_detail(claim)}".strip()


def coverage(claim: ClaimView) -> str:
    """How much of it the checker covered, if that is only a part."""
    meant = next((r for r in claim.readings if r.name == claim.amendment), claim.readings[0])
    is_partial = meant.result and meant.verdict is Verdict.VERIFIED
    return f"verified only {coverage_of(meant.result)}" if meant.result and is_partial else ""


def _is_draft(claim: str, snapshot: Snapshot) -> bool:
    return snapshot.claims[claim].record.draft


def meaning_of(dependent: Dependent, snapshot: Snapshot) -> str:
    """An effect's meaning, in the words that fit its case."""
    if dependent.effect is Effect.FALSE and milder_status(snapshot.claims[dependent.claim]):
        return "itself fails as printed"
    if dependent.effect is Effect.SURVIVES and snapshot.dependencies.spared_by_a_repair(dependent):
        return "its proof survives, once the slip is repaired"
    if dependent.effect is Effect.UNAFFECTED and _is_draft(dependent.path[0].base, snapshot):
        return "it rests on a draft, which undermines nothing yet"
    if dependent.effect in _SHAKEN and any(_is_draft(x.claim, snapshot) for x in dependent.path):
        return f"{dependent.effect.meaning}, if a draft's references are right"
    return dependent.effect.meaning


def effect_of(dependent: Dependent, snapshot: Snapshot) -> str:
    claim = snapshot.claims[dependent.claim]
    if dependent.effect is Effect.VERIFIED:
        return f"the proof is undermined, and it is {coverage(claim)}"
    if dependent.effect in (Effect.FALSE, Effect.RETRACTED) and milder_status(claim):
        return ""  # its status says it more fairly
    meaning = "" if dependent.effect is Effect.UNAFFECTED else meaning_of(dependent, snapshot)
    return "; ".join(filter(None, (meaning, coverage(claim))))


def joined(clauses: Iterable[str]) -> str:
    """A record's list of assumptions or departures, whose items may be sentences or formulas."""
    parts = [clause.strip() for clause in clauses]
    return " ".join(x if x.endswith(".") else f"{x};" for x in parts).removesuffix(";")


def departures(claim: ClaimView, reading: ReadingView | None = None) -> str:
    """All that we supplied in a claim, and in one reading of it."""
    words = listed([f"“{word}”" for word in claim.record.interprets])
    meaning = [f"a meaning for {words}"] if words and not claim.record.departs else []
    return joined([*claim.record.departs, *meaning, *(reading.departs if reading else ())])


def verdict_of(reading: ReadingView) -> str:
    return reading.verdict or ("stale" if reading.stale else "not checked")


def trust_text(trust: Trust) -> str:
    return f"{trust} ({_TRUST[trust]})"


def trust_limit(result: Result) -> str:
    """The trust says nothing of what only a search covered."""
    return "" if result.verdict is Verdict.PROVED else ", for the partial proof only"


def proof_scope(result: Result) -> str:
    return result.scope.rpartition("; also ")[2]


def role_of(claim: ClaimView, reading: ReadingView) -> str:
    """The part that a reading plays in its claim, if any."""
    if reading.survives:
        return "survives the retraction"
    if reading is claim.readings[0] and claim.status is Status.RETRACTED:
        return "withdrawn"
    return _AMENDMENTS[reading.defect] if reading.defect else ""


def system_meaning(formula: Formula) -> str:
    if not (own := formula.system_definition):
        return _SYSTEMS.get(formula.system or "", "")
    meaning = _OWN_SYSTEMS.get(own.kind, "{}").format(own.text)
    return " ".join("; where ".join([meaning, *map(" = ".join, own.define)]).split())


def witness_of(result: Result) -> str:
    return ", ".join(f"{name} = {brief(value)}" for name, value in (result.witness or {}).items())


def caution_text(result: Result) -> str:
    """To go wherever the witness is shown."""
    return f"(Caution: {'; '.join(result.cautions)}.)" if result.cautions else ""


def iff_note(reading: ReadingView, result: Result) -> str:
    """A result names one comparison, which alone does not show how an equivalence fails."""
    statement = reading.formula.statement if reading.formula else ""
    if result.verdict is not Verdict.REFUTED or "iff" not in statement:
        return ""
    from theorems.parser import parse  # look-ups start faster without the parser
    from theorems.syntax import fails_only_by_iff

    if not fails_only_by_iff(parse(statement)):
        return ""
    shown = " The comparison is what the second side needs in order to agree with the first."
    return f"One side of 'iff' is true here and the other false.{shown if result.sides else ''}"


def citation(work: Work) -> str:
    """Whatever is known of authors, venue and date."""
    date = str(work.year or "") or (work.not_before and f"not before {work.not_before}")
    if date in work.venue:
        date = ""
    return ", ".join(filter(None, (*work.authors, work.venue, date)))


def notice_text(notice: Notice) -> str:
    details = ", ".join(filter(None, (notice.date, notice.notice_doi, notice.source)))
    text = f"Notice on {notice.doi}: {notice.nature}" + (f" ({details})" if details else "")
    return sentence(f"{text}: {notice.reason}" if notice.reason else text)


def command_for(claim: ClaimView, reading: ReadingView) -> str:
    """The command that reproduces a reading's current result."""
    words = ["claimdb", "check", claim.id, "--no-cache"]
    if reading.check and reading.formula:
        for condition in reading.check.search:
            words += [] if condition in reading.formula.search else ["--search", condition]
    return shlex.join(words)


def proof_command(claim: str, reading: str) -> str:
    return shlex.join(["claimdb", "proof", claim if reading == "printed" else f"{claim}#{reading}"])


def date_of(snapshot: Snapshot) -> str:
    """A report is dated by the ledger's last entry, so that it does not depend on the clock."""
    return f"{snapshot.time[:16].replace('T', ' ')} UTC" if snapshot.time else "undated"


def versions_of(snapshot: Snapshot) -> str:
    return ", ".join(f"{name} {version}" for name, version in snapshot.versions.items())
