"""The shortcuts among arrangements, against a plain listing, on systems of every shape."""

from dataclasses import dataclass
from itertools import combinations, permutations, product
from math import factorial, prod
from random import Random

import pytest
from flint import fmpq

from checker.deciders.several.arrangements import Arrangements
from checker.deciders.several.contenders import sorting_never_hurts
from checker.deciders.several.optimal import is_optimal
from checker.deciders.several.path import Path
from checker.deciders.several.region import Region
from checker.deciders.several.structure import Structure
from checker.deciders.several.values import ANY, POSITIVE, ZERO, Symbolic, ring_of
from checker.kernel.systems import system_for


@dataclass(frozen=True)
class Listed:
    """A system that offers its reliability, and nothing else."""

    size: int
    working: frozenset

    def reliability(self, components):
        return sum(
            prod(weights[1 - up] for weights, up in zip(components, state, strict=True))
            for state in self.working
        )


def listed(size, works):
    return Listed(size, frozenset(filter(works, product((0, 1), repeat=size))))


def shuffled(name, k, size):
    system, places = system_for(name, k), Random(size).sample(range(size), size)
    return listed(size, lambda s: system.reliability([(s[x], 1 - s[x]) for x in places]))


def drawn(seed):
    """Monotone for odd seeds, and with a mirror symmetry for every third."""
    random, size = Random(seed), 4 + seed % 5 // 3
    states = random.sample(list(product((0, 1), repeat=size)), random.randint(1, 6))
    states += [state[::-1] for state in states if seed % 3 == 0]
    if seed % 2:
        return listed(size, lambda s: any(all(map(int.__ge__, s, path)) for path in states))
    return Listed(size, frozenset(states))


SHAPES = {
    "bridge": listed(
        5,
        lambda s: any(all(s[x] for x in path) for path in ((0, 3), (1, 4), (0, 2, 4), (1, 2, 3))),
    ),
    "weighted": listed(5, lambda s: 3 * s[0] + s[1] + 2 * s[2] + s[3] + 2 * s[4] >= 5),
    "parity": listed(4, lambda s: sum(s) % 2),
    "never": listed(3, lambda s: False),
    "two-series": listed(4, lambda s: s[0] & s[2] | s[1] & s[3]),
    "turns-only": listed(6, lambda s: "110100" in "".join(map(str, s * 2))),
    "cycle-G": shuffled("cycle-G", 2, 5),
    "cycle-F": shuffled("cycle-F", 2, 5),
    "line-G": shuffled("line-G", 2, 5),
    "line-F": shuffled("line-F", 4, 5),
    **{f"drawn-{seed}": drawn(seed) for seed in range(24)},
}
every_shape = pytest.mark.parametrize("system", SHAPES.values(), ids=SHAPES)


def ratings(system, marks, grid):
    """Of every arrangement, when rank r has the reliability marks[r] / grid."""
    return {
        each: system.reliability([(marks[rank], grid - marks[rank]) for rank in each])
        for each in permutations(range(len(marks)))
    }


def optima(system, vector):
    grid = prod(int(value.q) for value in vector)
    rated = ratings(system, [int(value * grid) for value in vector], grid)
    most = max(rated.values())
    return {each for each, rating in rated.items() if rating == most}


def vectors(size, low=0, high=1):
    random = Random(0)
    for grid in (2, 5, 9, 50):
        yield sorted(fmpq(random.randint(low * grid, high * grid), grid) for _ in range(size))


@every_shape
def test_one_arrangement_is_listed_for_each_polynomial(system):
    size = system.size
    kept = [
        each
        for each in permutations(range(size))
        if {tuple(state[x] for x in each) for state in system.working} == system.working
    ]
    structure, distinct = Structure(system, size), Arrangements(system, size).distinct
    assert sorted(tuple(found.values()) for found in structure.symmetries({})) == kept
    polynomials = {frozenset(structure.polynomial(each).items()) for each in distinct}
    assert len(polynomials) == len(distinct) == factorial(size) // len(kept)


@every_shape
def test_optimal_at_numbers_and_always(system):
    arrangements = Arrangements(system, system.size)
    best, separating = arrangements.invariance.best, arrangements.invariance.vectors
    assert best or not set.intersection(*(optima(system, vector) for vector in separating))
    for vector in vectors(system.size):
        assert best is None or best in optima(system, vector)
    for vector in (*vectors(system.size), *vectors(system.size, -2, 3)):
        found = optima(system, vector)
        for each in (min(found), *list(permutations(range(system.size)))[::11]):
            assert arrangements.is_optimal_at([vector[x] for x in each]) == (each in found)


@every_shape
def test_an_arrangement_is_beaten_where_it_is_said_to_be(system):
    arrangements = Arrangements(system, system.size)
    for each in arrangements.contenders[:3]:
        if defeat := arrangements.beaten_at(each):
            assert each not in optima(system, defeat)
        else:
            assert all(each in optima(system, vector) for vector in vectors(system.size))


def test_sorting_is_accepted_only_where_it_never_hurts():
    answers = set()
    for system in (x for x in SHAPES.values() if x.size == 4):
        structure = Structure(system, 4)
        rated = [ratings(system, marks, 9) for marks in ((0, 0, 9, 9), (0, 1, 8, 9), (2, 3, 5, 8))]
        for a, b, c, d in permutations(range(4)):
            for pairs in ([(a, b)], [(a, b), (c, d)]):
                answers.add(is_accepted := sorting_never_hurts(structure, pairs))
                for each in permutations(range(4)) if is_accepted else ():
                    after = list(each)
                    for low, high in pairs:
                        after[low], after[high] = sorted((each[low], each[high]))
                    assert all(rating[tuple(after)] >= rating[each] for rating in rated)
    assert answers == {True, False}


@pytest.mark.parametrize(
    "name", [name for name, x in SHAPES.items() if Arrangements(x, x.size).invariance.best]
)
def test_the_cases_of_distinct_reliabilities_match_the_listing(name):
    system = SHAPES[name]
    region = Region(ring := ring_of(system.size))
    for x in ring.gens():
        region = region.where(x, POSITIVE).where(1 - x, POSITIVE)
    for x, y in combinations(ring.gens(), 2):
        region = region.where(x - y, ANY - ZERO)
    paths = []
    paths.append(Path(region, paths))
    ends = [(is_optimal(path, system, [*map(Symbolic, ring.gens())]), path) for path in paths]
    vector = [fmpq(mark, 20) for mark in (1, 4, 9, 11, 15, 18)[: system.size]]
    found = optima(system, vector)
    for each in permutations(range(system.size)):
        point = [vector[rank] for rank in each]
        assert [answer for answer, path in ends if path.region.contains(point)] == [each in found]


@pytest.mark.parametrize(
    ("name", "k", "size"), [("cycle-G", 3, 7), ("line-G", 3, 6), ("line-F", 2, 6)]
)
def test_sorting_alone_finds_the_known_invariant_optima(name, k, size):
    (only,) = Arrangements(system_for(name, k), size).contenders
    assert only in optima(system_for(name, k), [fmpq(x * x, 50) for x in range(1, size + 1)])
