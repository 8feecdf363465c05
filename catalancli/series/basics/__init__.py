"""The steps that many formulas have in common: π, logarithms, sines, weights."""
