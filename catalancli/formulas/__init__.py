"""The mathematics: the values that can be computed, and the formulas for each."""
