"""The formats in which digits are written."""
