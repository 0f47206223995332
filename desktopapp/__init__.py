"""Bombeio schedules pumping on a multi-product pipeline network."""

__version__ = "3.0.0"
