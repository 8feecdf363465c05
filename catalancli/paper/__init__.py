"""What is there to be read, not to be fast: formulas written out, identities and relations."""
