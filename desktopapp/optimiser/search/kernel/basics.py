"""Compiling, whole numbers and chance."""

from collections.abc import Callable
from typing import TypeVar, cast

import numpy as np
from numba import njit

from desktopapp.optimiser.search.records import PRODUCT_BITS, PRODUCTS, State

_Function = TypeVar("_Function", bound=Callable[..., object])

wide = cast(Callable[[int], int], np.int64)  # one type for all whole numbers, so one compilation
at = cast(Callable[[int], int], np.uint64)  # an index that cannot be negative spares the hottest loops a test


def compiled(function: _Function) -> _Function:
    """Without reference counting or Python's errors, the machine code needs nothing of Numba to run."""
    return njit(_nrt=False, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)


@compiled
def way_of(choice: int) -> int:
    return choice >> PRODUCT_BITS


@compiled
def product_of(choice: int) -> int:
    return choice & (PRODUCTS - 1)


@compiled
def below(state: State, limit: int) -> int:
    """A random whole number from 0 to limit - 1, by Knuth's linear congruential generator."""
    state.random = wide(at(state.random) * at(6364136223846793005) + at(1442695040888963407))
    return (wide(at(state.random) >> at(33)) * limit) >> 31


@compiled
def either_way(state: State) -> int:
    return 2 * below(state, wide(2)) - 1


@compiled
def span(state: State, most: int) -> int:
    """A random length from 1 to most, the short ones likelier."""
    return 1 + below(state, 1 + below(state, 1 + below(state, most)))
