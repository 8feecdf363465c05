"""Finished work on disk, so that a run can resume."""
