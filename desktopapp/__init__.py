"""Bombeio schedules pumping on a multi-product pipeline network."""

__version__ = "1.0.0"
