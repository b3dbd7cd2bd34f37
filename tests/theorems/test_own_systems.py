"""The `[system.NAME]` tables: their mistakes, and their part in the content hash."""

import pytest

from theorems.errors import InputError
from theorems.loader import load_papers

CLAIM = """
[[claim]]
id = "c"
system = "{system}"
integers = "k, n"
reals = "p"
statement = "{statement}"
"""


def reading(tmp_path, table, system="own", statement="R(n) > 0", head="[system.own]"):
    path = tmp_path / "paper.toml"
    claim = CLAIM.format(system=system, statement=statement)
    path.write_text(f'[paper]\nid = "a"\n{head}\n{table}\n{claim}', encoding="utf-8")
    return load_papers([path])[0].claims[0].readings[0]


@pytest.mark.parametrize(
    ("table", "error"),
    [
        ("paths = [[0, 1]]", "line 4: system own: paths: set 1: components are numbered from 1"),
        ("cuts = [[1], [201]]", "cuts: set 2: components are numbered from 1 to 200"),
        ("paths = [[1, 1]]", "set 1 has component 1 twice"),
        ("paths = [[1], []]", "set 2 is empty"),
        ('paths = [["1"]]', "a whole number, with no quotes"),
        ("paths = [1, 2]", "expected lists of components"),
        ("path = [[1]]", "did you mean 'paths'?"),
        ("", "line 3: system own: it has no definition"),
        ("paths = [[1]]\ncuts = [[1]]", "it has paths and cuts; give just one"),
        ('paths = [[1]]\nparameters = "k"', "line 5: system own: parameters: paths read none"),
        ('works = "x[1] = 1"\nparameters = "n"', "every system reads n"),
        ('works = "x[1] = 1"\nparameters = "k, k"', "parameters: 'k' is declared twice"),
        ('works = "x[1] >= k"', "works: column 9: unknown name 'k'"),
        ('works = "x[1] + x[2]"', "expected a condition"),
        ('works = "x[1] > sqrt(2)"', "works: a system is defined by exact arithmetic"),
        ('works = "f > 0"\n[define]\nf = "y"', "line 6: system own: define f: column 1: unknown"),
        ('works = "x[m] = 1"\nparameters = "m"', "'R' reads m; declare it in 'integers'"),
        ('failing_pattern = "(00"', "failing_pattern: column 1: this '(' is never closed"),
        ('failing_pattern = "00)"', "column 3: this ')' closes nothing"),
        ('failing_pattern = "0{2"', "column 2: this '{' is never closed"),
        ('failing_pattern = "0{k}"', "column 2: in this count, unknown name 'k'"),
        ('failing_pattern = "0{1) or (1}"', "column 2: in this count"),
        ('failing_pattern = "0*?"', "column 3: '?' has nothing to repeat"),
        ('failing_pattern = "0|"', "column 3: expected 0, 1"),
        ('failing_pattern = ""', "column 1: expected 0, 1"),
        ('working_pattern = "[01]"', "column 1: '[' is unknown"),
        (f'working_pattern = "{"(" * 40}"', "at most 30 deep"),
    ],
)
def test_a_mistake_is_named_once(tmp_path, table, error):
    with pytest.raises(InputError) as raised:
        reading(tmp_path, table)
    (problem,) = raised.value.problems
    assert error in str(problem)


@pytest.mark.parametrize(
    ("head", "system", "error"),
    [
        ("[system.Line-F]", "line-F", "'Line-F' is built in"),
        ("[system]", "line-F", "head each system with its name"),
        ("[system.bridge]", "brige", "did you mean 'bridge'?"),
    ],
)
def test_a_mistake_in_a_name(tmp_path, head, system, error):
    with pytest.raises(InputError, match=error):
        reading(tmp_path, "paths = [[1]]", system, head=head)


def test_the_definition_counts_in_the_hash_and_its_spacing_does_not(tmp_path):
    def hashes(*tables):
        return {reading(tmp_path, table).content_hash for table in tables}

    by_formula = 'works = "f > 0"\n[define]\nf = "{}"\ng = "{}"'.format
    differing = [
        *(f"{kind} = {sets}" for kind in ("paths", "cuts") for sets in ([[1, 2]], [[1], [2]])),
        *(f'{kind}_pattern = "0{{{x}}}"' for kind in ("failing", "working") for x in ("2", "2,")),
        by_formula("x[1]", 1),
        by_formula("x[2]", 1),
    ]
    assert len(hashes(*differing)) == len(differing)
    assert len(hashes("paths = [[2, 1], [3]]", "paths = [[3], [1, 2]]")) == 1
    assert len(hashes(by_formula("x[1]+1", 1), by_formula("x[1] + 1", 2))) == 1


def test_a_files_own_names_win(tmp_path):
    own = reading(tmp_path, '"mttf(x)" = "x"', "line-F", "mttf(n) = n", head="[define]")
    assert own.formula.define == (("mttf(x)", "x"),)


def test_fussell_vesely_has_no_derivative(tmp_path):
    with pytest.raises(InputError, match="no function for it"):
        reading(tmp_path, "paths = [[1]]", statement="derivative(fussell_vesely(1), p) > 0")
