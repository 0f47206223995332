"""The schedule on screen: the Gantt and its steering, tank curves, distance-time chart and batch list."""
