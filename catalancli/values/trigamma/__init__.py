"""The trigamma function at rationals, of which L(2,χ), Cl₂ and T are combinations."""
