"""The two-level method, which proves the bound: decide the batches, then time them."""
