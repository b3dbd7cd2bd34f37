"""The second evaluator's automaton for a pattern, built by `automata-lib`."""

from collections.abc import Callable
from typing import Any

from automata.fa.dfa import DFA
from automata.fa.nfa import NFA

from checker.kernel.errors import Undefined
from checker.kernel.systems.automaton import Automaton
from theorems.patterns import Count, Either, Pattern, Repeat, Row

# The line is read between long rows of two marks, so that `^` and `$` are symbols too.
_START, _END = "s", "e"
_SYMBOLS = {"0": "0", "1": "1", ".": "(0|1)", "^": _START, "$": _END}


def _spelt(pattern: Pattern, count: Callable[[Count], int]) -> str:
    match pattern:
        case Row(parts):
            return "".join(_spelt(part, count) for part in parts)
        case Either(options):
            return f"({'|'.join(_spelt(option, count) for option in options)})"
        case Repeat(body, least, most):
            low, high = count(least), None if most is None else count(most)
            if low < 0 or (high is not None and high < low):
                raise Undefined("a count in the pattern is out of range")
            if high == 0:
                return "()"
            once = f"({_spelt(body, count)})"
            return once * low + (f"{once}*" if high is None else f"{once}?" * (high - low))
    return _SYMBOLS[pattern]


def automaton_for(pattern: Pattern, count: Callable[[Count], int], works: bool) -> Automaton:
    nfa = NFA.from_regex(f".*{_spelt(pattern, count)}.*", input_symbols={"0", "1", _START, _END})
    dfa = DFA.from_nfa(nfa)

    def after_marks(state: Any, mark: str) -> Any:
        for _ in nfa.states:
            state = dfa.transitions[state][mark]
        return state

    return Automaton(
        after_marks(dfa.initial_state, _START),
        lambda state, is_working: dfa.transitions[state]["01"[is_working]],
        met_at_end=frozenset(x for x in dfa.states if after_marks(x, _END) in dfa.final_states),
        pattern_works=works,
    )
