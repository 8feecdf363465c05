"""What `catalan formula` says of each method, before any format is chosen."""
