"""Dirichlet characters: their labels, discriminants, and the group of units."""
