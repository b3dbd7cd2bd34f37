import random

import pytest
from flint import fmpq

from checker.deciders.several.region import Region, everywhere
from checker.deciders.several.values import ANY, NOT_NEGATIVE, POSITIVE, ZERO
from checker.kernel.effort import spending


@pytest.mark.parametrize("count", [2, 3])
def test_a_shared_region_answers_as_a_fresh_one_whatever_was_asked_before(count):
    rng, ring = random.Random(count), everywhere(count).ring
    x, y = ring.gens()[:2]
    polys = [x, 1 - x, x - y, y - x, x - fmpq(1, 2), x - fmpq(1, 3), x * y - y, x - x, x**0]
    for _ in range(200):
        shared, fresh = everywhere(count), Region(ring)
        for poly in rng.choices(polys, k=3):
            signs = rng.choice([ZERO, POSITIVE, NOT_NEGATIVE, ANY - ZERO])
            assert shared.signs(poly, signs) == fresh.signs(poly, signs)
            shared, fresh = shared.where(poly, signs), fresh.where(poly, signs)
            assert (shared.facts, shared.is_absurd) == (fresh.facts, fresh.is_absurd)


def test_what_more_effort_showed_is_not_known_with_less():
    (x,) = everywhere(1).ring.gens()
    region, poly = everywhere(1).where(x, POSITIVE), x**256 + 1
    with spending(2):
        assert region.signs(poly) == POSITIVE
    assert region.signs(poly) == ANY
