"""Every identity of the paper, with both sides evaluated independently."""
