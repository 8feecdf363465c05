"""A formula as a tree of exact data, which is evaluated, printed and written to files."""
