"""The number that a formula file in y-cruncher's format defines."""
