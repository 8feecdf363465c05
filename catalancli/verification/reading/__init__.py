"""Reading other people's digit files: from bytes to text, to numbers, to a verdict."""
