"""From a grid of cells to a plan: finding the tables, reading them, merging them into the open plan."""
