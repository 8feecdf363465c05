"""The limit of estimates for series whose terms shrink only like a power of k."""

MOST_SLOW_BITS = 1 << 22
"""Past this precision the mere count of their terms would fill megabytes, so it stops growing."""
