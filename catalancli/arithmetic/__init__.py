"""Integers, balls and the elementary functions that the formulas need."""
