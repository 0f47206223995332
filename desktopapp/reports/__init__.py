"""Printed pages and PDF."""
