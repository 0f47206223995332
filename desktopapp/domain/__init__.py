"""Plans, schedules and the rules between them, as immutable data and plain functions."""
