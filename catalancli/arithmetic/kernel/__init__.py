"""The C sources of `_native`. Only `backend` imports it, since it may not have been built."""

MAX_ORDER = 128
"""The highest order of a recurrence whose pieces the kernel sums.

Plans and estimates need it even where the kernel is not built.
"""
