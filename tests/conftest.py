import gc
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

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


def pytest_collection_modifyitems(items):
    """`make test` deals out whole files in this order, and a long one must not come last."""
    ranks = {name: rank for rank, name in enumerate(LONGEST)}
    items.sort(key=lambda item: ranks.get(item.path.name, len(LONGEST)))


@pytest.fixture(scope="session", autouse=True)
def _collect_garbage_as_a_worker_does():
    gc.freeze()
    gc.set_threshold(100_000)


@pytest.fixture(scope="session")
def loaded_checker():
    """Forked workers inherit what is loaded here, so that each need not load it again."""
    for path in sorted((ROOT / "checker").rglob("[!_]*.py")):
        import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    for name in ("sympy", "z3"):
        import_module(name)
    gc.freeze()
