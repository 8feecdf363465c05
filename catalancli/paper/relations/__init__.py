"""Integer relations among values of T: found by lattice reduction, proved by Theorem 4."""
