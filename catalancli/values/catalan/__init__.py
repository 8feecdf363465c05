"""Catalan's constant G."""
