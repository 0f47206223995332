"""Correcting a layout, keeping it, and finding it again in the next week's file."""
