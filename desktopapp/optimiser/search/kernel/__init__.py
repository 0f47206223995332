"""The search's inner loop. Numba compiles it, so it uses only numbers, records and arrays.

Of the rest of the project it imports only `records` and `tuning.kernel`, whose values name its machine code.
"""
