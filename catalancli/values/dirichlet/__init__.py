"""L(2,χ), for one character or for all of a modulus."""
