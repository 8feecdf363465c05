"""Formulas written out: for readers as text or LaTeX, for programs as JSON or scripts."""
