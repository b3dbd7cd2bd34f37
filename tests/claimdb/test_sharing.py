import os
import signal

import pytest

from claimdb.report import write_report
from claimdb.sharing import overlapped, shared_map
from tests.claimdb.ledgers import STORY, write_paper
from theorems.errors import InputError
from theorems.statement import compile_formula

ITEMS = range(200)


def after_a_copy_has_begun(in_copy):
    """Work that lets no process finish it all alone."""
    parent, (begun, begin) = os.getpid(), os.pipe()
    waiting = [begun]

    def work(item):
        if os.getpid() != parent:
            os.write(begin, b".")
            return in_copy(item)
        if waiting:
            os.read(waiting.pop(), 1)
        return item, "here"

    return work


@pytest.mark.parametrize("jobs", [2, 5])
def test_answers_keep_their_order_whoever_gives_them(jobs):
    answers = shared_map(after_a_copy_has_begun(lambda item: (item, "there")), ITEMS, jobs)
    assert [item for item, _ in answers] == [*ITEMS]
    assert "there" in {place for _, place in answers}


@pytest.mark.parametrize("end", [lambda _: os.kill(os.getpid(), signal.SIGKILL), lambda _: 1 / 0])
def test_what_a_copy_fails_to_deliver_is_done_here(end):
    assert shared_map(after_a_copy_has_begun(end), ITEMS, 2) == [(x, "here") for x in ITEMS]


def test_a_copy_that_hangs_is_not_waited_for(monkeypatch):
    monkeypatch.setattr("claimdb.sharing._PATIENCE_SECONDS", 0.05)
    work = after_a_copy_has_begun(lambda _: signal.pause())
    assert shared_map(work, ITEMS, 2) == [(x, "here") for x in ITEMS]
    parent = os.getpid()
    assert overlapped(lambda: os.getpid() == parent or signal.pause(), lambda: None) is True


def test_an_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        shared_map(lambda item: 1 / (item - 150), ITEMS, 3)


def test_a_site_is_the_same_with_any_number_of_jobs(story, tmp_path, monkeypatch):
    monkeypatch.setattr("claimdb.sharing._WORTH_A_PROCESS", 1)
    snapshot, sites = story.snapshot(), []
    for jobs in (1, 3):
        folder = write_report(snapshot, tmp_path / str(jobs), jobs=jobs).parent
        sites.append({x.relative_to(folder): x.read_bytes() for x in folder.rglob("*.*")})
    assert sites[0] == sites[1]


def test_one_thing_is_done_there_and_the_other_here():
    here = []
    assert overlapped(os.getpid, lambda: here.append(os.getpid())) != os.getpid()
    assert here == [os.getpid()]


def test_papers_read_by_a_copy_give_the_same_records_and_errors(story, tmp_path, monkeypatch):
    monkeypatch.setattr("claimdb.files.selection._SLOW_TO_READ", 0)
    before = [claim.record for claim in story.snapshot().claims.values()]
    assert [claim.record for claim in story.check(*STORY, cache=False, jobs=2).claims] == before
    with pytest.raises(InputError, match="ends too soon"):
        story.check(write_paper(tmp_path, {"bad": "n >"}), jobs=2)


def test_what_a_copy_compiled_serves_its_own_formula_and_no_other(ledger, tmp_path, monkeypatch):
    monkeypatch.setattr("claimdb.files.selection._SLOW_TO_READ", 0)
    for factor, verdict in ((2, "proved"), (3, "refuted")):
        paper = write_paper(tmp_path, {"c": "f(n) = 2n"}, "a", f'[define]\n"f(x)" = "{factor}x"')
        (claim,) = ledger.check(paper, jobs=2).claims
        formula = claim.record.readings[0].formula
        assert claim.verdict == verdict
        assert compile_formula(formula) is compile_formula(formula)
        assert compile_formula(formula).content_hash == claim.readings[0].content_hash
