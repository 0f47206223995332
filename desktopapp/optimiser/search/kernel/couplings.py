"""Limits on which units may pump together, such as shared equipment."""

from desktopapp.optimiser.search.kernel.basics import at, compiled
from desktopapp.optimiser.search.records import TOLERANCE, Coupling, Memory, Row, State, Unit


@compiled
def count_coupling(state: State, coupling: Coupling, sign: int) -> None:
    """Add it to the state's totals (1), or take it out of them (-1)."""
    if coupling.load > coupling.most + TOLERANCE:
        state.coupling_penalty += sign * coupling.weight * (coupling.load - coupling.most)
        state.faults += sign
        state.coupling_faults += sign * (coupling.last < state.horizon)


@compiled
def shift_loads(state: State, memory: Memory, unit: Unit, old: Row, new: Row) -> None:
    for period in range(state.periods):
        was, now = old.running[period], new.running[period]
        if was == now:
            continue
        for index in range(unit.first_term[period], unit.first_term[period + 1]):
            term = memory.terms[at(index)]
            coupling = memory.couplings[at(term.coupling)]
            count_coupling(state, coupling, -1)
            coupling.load += term.weight * (int(now == term.running) - int(was == term.running))
            count_coupling(state, coupling, 1)
