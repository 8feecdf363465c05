"""Summing one block of terms exactly: in the kernel, or in Python on gmpy2."""
