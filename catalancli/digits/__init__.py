"""Writing and reading digit files."""
