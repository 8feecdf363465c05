"""Clausen's function, and the paper's log tangent integral T."""
