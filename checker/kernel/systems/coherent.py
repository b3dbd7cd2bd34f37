"""Every coherent system of a few components: monotone, and with no idle component.

A truth table is an integer. Its bit s is the system's state when the components that work are
the bits of s, the lowest for component 1.
"""

from functools import cache, partial
from itertools import permutations

from checker.kernel.errors import TooLarge, Unsupported
from checker.kernel.systems.diagrams import Diagrams
from checker.kernel.systems.sized import Sized, require_size
from theorems.signatures import MOST_COHERENT
from theorems.structures import Sets


def _monotone(size: int) -> list[int]:
    """One is a pair of smaller ones, and works with its last component wherever it does without."""
    if not size:
        return [0, 1]
    smaller, half = _monotone(size - 1), 1 << size - 1
    return [off | on << half for off in smaller for on in smaller if not off & ~on]


@cache
def _failed(size: int) -> list[int]:
    """For each component, the table of its having failed."""
    return [sum(1 << s for s in range(1 << size) if not s >> i & 1) for i in range(size)]


def _paths(table: int, size: int) -> Sets:
    least = table
    for i, failed in enumerate(_failed(size)):
        least &= ~((table & failed) << (1 << i))
    states = (s for s in range(1 << size) if least >> s & 1)
    return tuple(sorted(tuple(i + 1 for i in range(size) if s >> i & 1) for s in states))


@cache
def listing(size: int) -> list[tuple[Sets, int]]:
    """The minimal paths and the table of each, the simplest first."""
    found = ((_paths(table, size), table) for table in _monotone(size))
    coherent = [x for x in found if len({i for path in x[0] for i in path}) == size]
    return sorted(coherent, key=lambda x: (len(x[0]), sum(map(len, x[0])), x[0]))


@cache
def up_to_labels(size: int) -> list[int]:
    """The number of the first of each class that differs only in how components are numbered."""
    firsts, seen = [], set[frozenset[frozenset[int]]]()
    for number, (paths, _) in enumerate(listing(size)):
        if frozenset(map(frozenset, paths)) not in seen:
            firsts.append(number)
            for order in permutations(range(1, size + 1)):
                seen.add(frozenset(frozenset(order[i - 1] for i in path) for path in paths))
    return firsts


def _built(table: int, own: int, store: Diagrams, size: int) -> int:
    require_size(size, own)
    layer = [table >> s & 1 for s in range(1 << size)]
    for component in range(size, 0, -1):
        half = len(layer) // 2
        layer = [store.node(component, layer[s], layer[half + s]) for s in range(half)]
    return layer[0]


@cache
def coherent_system(size: int, number: int | None = None) -> Sized:
    if size > MOST_COHERENT:
        cause = f"the coherent systems of more than {MOST_COHERENT} components are too many to list"
        raise TooLarge(cause, f"keep to n <= {MOST_COHERENT} with 'search'")
    if number is None:
        raise Unsupported("coherent systems are taken one at a time")
    return Sized(partial(_built, listing(size)[number][1], size))
