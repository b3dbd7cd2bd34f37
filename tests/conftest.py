import gc
from functools import partial
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from claimdb.run.allocation import on_a_roomy_stack, reuse_freed_memory

ROOT = Path(__file__).parents[1]
LONGEST = ("test_corpus.py", "test_whole_runs.py", "test_docs.py", "test_proofs.py")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def _turn(path):
    """`make test` deals out whole files, and a long one must not come last. Those that fork
    workers come next, since a fork costs more as the process grows."""
    rank = LONGEST.index(path.name) if path.name in LONGEST else len(LONGEST)
    return rank, not path.is_relative_to(ROOT / "tests/claimdb")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: _turn(item.path))
    for item in items:
        item.runtest = partial(on_a_roomy_stack, item.runtest)


@pytest.fixture(scope="session", autouse=True)
def _manage_memory_as_a_worker_does():
    reuse_freed_memory()
    gc.freeze()
    gc.set_threshold(100_000, 1_000)
    yield
    gc.freeze()  # else pytest ends by looking for cycles in all that the checker remembers


@pytest.fixture(scope="session")
def loaded_checker():
    """Forked workers inherit what is loaded here, so that each need not load it again."""
    for path in sorted((ROOT / "checker").rglob("[!_]*.py")):
        import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    for name in ("sympy", "z3"):
        import_module(name)
    gc.freeze()
