"""The quick search: simulated annealing, compiled to machine code."""
