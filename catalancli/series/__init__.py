"""The series engine: exact binary splitting in chunks, with proved error bounds."""
