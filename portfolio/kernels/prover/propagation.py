"""Why a clause follows from those before it: unit propagation, with two watched literals."""

from portfolio.kernels.native import NODES, Record, entry, kernel, layout, signed
from portfolio.problem.instance import Ints

VARIABLES, CLAUSES, LITERALS = 16 * NODES, 2**9 * NODES, 2**13 * NODES

PROPAGATION = layout(
    clauses="i8",  # those from this one on are no longer looked at. The first call sets all up
    is_watching="i8",
    first=("i4", CLAUSES + 1),  # each clause's first literal
    literal=("i4", LITERALS),  # twice the variable, and one more if it is denied
    watcher=("i4", 2 * VARIABLES),  # by literal: twice a clause and its watch's place, or -1
    next_watcher=("i4", 2 * CLAUSES),
    units="i8",
    unit=("i4", CLAUSES),
    is_false=("u1", 2 * VARIABLES),
    falsified="i8",
    trail=("i4", VARIABLES + 1),  # the literals that have become false, in turn
    reason=("i4", VARIABLES),
    is_needed=("u1", VARIABLES),
    reasons=("i4", VARIABLES + 1),  # the last first
)


@kernel
def _watch_all(state: Record) -> None:
    for literal in range(2 * VARIABLES):
        state.watcher[literal] = -1
    for clause in range(state.clauses):
        size = state.first[clause + 1] - state.first[clause]
        if size == 1:
            state.unit[state.units], state.units = clause, state.units + 1
        for place in range(2 if size > 1 else 0):
            literal, watch = state.literal[state.first[clause] + place], 2 * clause + place
            state.next_watcher[watch], state.watcher[literal] = state.watcher[literal], watch


@kernel
def _falsify(state: Record, literal: int, reason: int) -> bool:
    """False if the literal is true already."""
    if not (state.is_false[literal] or state.is_false[literal ^ 1]):
        state.is_false[literal], state.reason[literal >> 1] = 1, reason
        state.trail[state.falsified], state.falsified = literal, state.falsified + 1
    return bool(state.is_false[literal])


@kernel
def _visit_watchers(state: Record, literal: int) -> int:
    """Of a literal that has become false. Returns a clause that is broken, or -1."""
    before, watch = -1, signed(state.watcher[literal])
    while watch >= 0:
        clause, following = watch >> 1, signed(state.next_watcher[watch])
        first, end = state.first[clause], state.first[clause + 1]
        other, place = signed(state.literal[first + 1 - watch % 2]), signed(first + 2)
        is_open = clause < state.clauses and not state.is_false[other ^ 1]
        while is_open and place < end and state.is_false[state.literal[place]]:
            place += 1
        if clause >= state.clauses or (is_open and place < end):
            if before < 0:
                state.watcher[literal] = following
            else:
                state.next_watcher[before] = following
            if is_open:
                new = state.literal[place]
                state.literal[first + watch % 2], state.literal[place] = new, literal
                state.next_watcher[watch], state.watcher[new] = state.watcher[new], watch
        elif is_open and not _falsify(state, other ^ 1, clause):
            return clause
        else:
            before = watch
        watch = following
    return -1


@kernel
def _broken_clause(state: Record) -> int:
    for index in range(state.units):
        clause = signed(state.unit[index])
        literal = signed(state.literal[state.first[clause]])
        if clause < state.clauses and not _falsify(state, literal ^ 1, clause):
            return clause
    done = 0
    while done < state.falsified:
        clause, done = _visit_watchers(state, signed(state.trail[done])), done + 1
        if clause >= 0:
            return clause
    return -1


@kernel
def _note(state: Record, clause: int, count: int) -> int:
    state.reasons[count] = clause
    for place in range(state.first[clause], state.first[clause + 1]):
        state.is_needed[state.literal[place] >> 1] = 1
    return count + 1


@entry(PROPAGATION)
def explain(state: Record, unused: Ints) -> int:
    """The number of reasons for the clause with the index `clauses`, or 0 if it does not follow."""
    if not state.is_watching:
        _watch_all(state)
    state.is_watching, state.falsified = 1, 0
    for place in range(state.first[state.clauses], state.first[state.clauses + 1]):
        _falsify(state, signed(state.literal[place]), signed(-1))
    broken = _broken_clause(state)
    count = _note(state, broken, signed(0)) if broken >= 0 else 0
    for place in range(state.falsified - 1, -1, -1):
        literal = state.trail[place]
        if state.is_needed[literal >> 1] and state.reason[literal >> 1] >= 0:
            count = _note(state, signed(state.reason[literal >> 1]), count)
        state.is_false[literal] = state.is_needed[literal >> 1] = 0
    return count
