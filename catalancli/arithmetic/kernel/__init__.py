"""The C sources of `_native`. Only `backend` imports it, since it may not have been built."""

MAX_ORDER = 16
"""The highest order of a recurrence whose products share their transforms.

Plans and estimates need it even where the kernel is not built. The kernel refuses more.
"""
