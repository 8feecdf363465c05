"""FLINT's best functions for G and L(2,χ), some of which python-flint carries but does not wrap.

flint_peer.py THREADS catalan PLACES
flint_peer.py THREADS value MODULUS NUMBER PLACES
flint_peer.py THREADS table MODULUS PLACES

FLINT_LIBRARY names the shared library of another build, which is then used instead.
"""

import ctypes
import os
import sys
from ctypes import c_char_p, c_double, c_long, c_ulong, c_void_p
from pathlib import Path

_ARB_BYTES = 48
_NO_RADIUS = 2


def _of_the_wheel() -> str:
    import flint

    (path,) = Path(flint.__file__).parents[1].glob("python_flint.libs/libflint*")
    return str(path)


def main() -> None:
    threads, job, *numbers = sys.argv[1:]
    *label, places = map(int, numbers)
    library = ctypes.CDLL(os.environ.get("FLINT_LIBRARY") or _of_the_wheel())
    library._acb_vec_init.restype, library.arb_get_str.restype = c_void_p, c_char_p
    library.flint_set_num_threads(int(threads))
    modulus, bits = label[0] if label else 1, c_long(int(places * 3.3219281) + 24)
    # Opaque structures, with room to spare.
    group, chi, s, precomputed = (ctypes.create_string_buffer(1024) for _ in range(4))
    library.dirichlet_group_init(group, c_ulong(modulus))
    count = library.n_euler_phi(c_ulong(modulus)) if job == "table" else 1
    values = library._acb_vec_init(c_long(count))

    if job == "catalan":
        library.arb_const_catalan(c_void_p(values), bits)
    elif job == "table":
        library.acb_set_si(s, c_long(2))
        library.acb_dirichlet_hurwitz_precomp_init_num(precomputed, s, 0, c_double(count), bits)
        library.acb_dirichlet_l_vec_hurwitz(c_void_p(values), s, precomputed, group, bits)
    else:
        library.fmpq_set_si(s, c_long(2), c_ulong(1))
        library.dirichlet_char_init(chi, group)
        library.dirichlet_char_log(chi, group, c_ulong(label[1]))
        library.acb_dirichlet_l_fmpq(c_void_p(values), s, group, chi, bits)
    for part in range(2 * count):
        ball = c_void_p(values + part * _ARB_BYTES)
        print(library.arb_get_str(ball, c_long(places + 3), c_ulong(_NO_RADIUS)).decode())


if __name__ == "__main__":
    main()
