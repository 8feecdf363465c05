"""Checking digits: ours by a second formula, and anyone's file against ours."""
