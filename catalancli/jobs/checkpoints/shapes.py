"""The result of a step as a list of integers, and a shape in JSON that says where they go."""

from collections.abc import Iterator
from typing import Any

from gmpy2 import mpz

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import ComplexBall


def flattened(result: Any, integers: list[mpz]) -> Any:
    """The shape of the result. Its integers are appended to the list."""
    match result:
        case str():
            return result
        case Ball(mid, rad, exp):
            integers += mid, mpz(rad)
            return {"ball": int(exp)}
        case ComplexBall(real, imag):
            return {"complex": [flattened(real, integers), flattened(imag, integers)]}
        case list() | tuple():
            return [flattened(part, integers) for part in result]
    integers.append(mpz(result))
    return 0


def rebuilt(shape: Any, integers: Iterator[mpz]) -> Any:
    """The inverse, with lists for tuples. Raises ValueError for what is no shape."""
    match shape:
        case str():
            return shape
        case {"ball": int(exp)}:
            return Ball(rebuilt(0, integers), rebuilt(0, integers), exp)
        case {"complex": [real, imag]}:
            return ComplexBall(rebuilt(real, integers), rebuilt(imag, integers))
        case list():
            return [rebuilt(part, integers) for part in shape]
        case 0 if (integer := next(integers, None)) is not None:
            return integer
    raise ValueError(shape)
