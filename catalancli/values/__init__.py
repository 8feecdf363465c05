"""The numbers that can be computed, with a folder for each kind, and their formulas."""
