"""Finds a schedule and proves how good it is."""
