"""Functions of any real ball, in quasi-linear time. Proofs: docs/proofs/bit-burst.md."""
