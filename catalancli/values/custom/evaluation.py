"""Running a program in ball arithmetic, and what that takes."""

from collections import Counter
from itertools import accumulate
from typing import Any

from catalancli import costs
from catalancli.arithmetic import powers
from catalancli.arithmetic.ball import ZERO, Ball, WideBallError
from catalancli.arithmetic.logarithm import agm, logarithm_products
from catalancli.arithmetic.newton import divide, sqrt
from catalancli.errors import InputError
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine, pi_workload
from catalancli.series.workload import DIVISION_PRODUCTS, products_workload, series_workload
from catalancli.values.custom.given_series import leading_zero_bits
from catalancli.values.custom.program import MAX_EXPONENT, Instruction, Operation, Program

_NEED_POSITIVE = (Operation.SQRT, Operation.INVERSE_ROOT, Operation.LOG, Operation.AGM)
_SERIES = (Operation.SERIES, Operation.PI)


class UnclearStepError(WideBallError):
    """The operand of a step may be outside its domain. The message names the line."""


def run(program: Program, result: int, bits: int, engine: Engine) -> Ball:
    """Every step keeps so many leading bits."""
    order = program.needed_for(result)
    last_use = _last_uses(program, order)
    values: dict[int, Ball] = {}
    for index in order:
        stop_if_cancelled()
        step, line = program.steps[index], program.lines[index]
        operands = [values[operand] for operand in step.operands]
        for operand in step.operands:
            if last_use[operand] == index:
                values.pop(operand, None)
        try:
            _check_domain(step.operation, operands, line)
            if step.operation in _SERIES:
                values[index] = _result(step, operands, bits, engine)
            else:
                with engine.meter.phase("arithmetic", _workload(step, bits).seconds):
                    values[index] = _result(step, operands, bits, engine)
        except WideBallError:
            raise UnclearStepError(
                f"line {line}: this {step.operation.value} meets a number that {bits:,} bits "
                "cannot tell from zero"
            ) from None
        if abs(values[index].exp) > MAX_EXPONENT:
            raise _too_large(line)
    return values[result]


def _too_large(line: int) -> InputError:
    return InputError(f"line {line}: the size of this is past the limit of 2^±{MAX_EXPONENT:.0e}")


def _check_domain(operation: Operation, operands: list[Ball], line: int) -> None:
    if operation in _NEED_POSITIVE:
        for x in operands:
            if x.mid < -x.rad or x.is_zero():
                what = "zero" if x.is_zero() else "a negative number"
                raise InputError(f"line {line}: this takes the {operation.value} of {what}")
            if x.mid <= 4 * x.rad:
                raise WideBallError
    if operation is Operation.EXP and operands[0].magnitude() > MAX_EXPONENT.bit_length():
        raise WideBallError if operands[0].contains_zero() else _too_large(line)


def _result(step: Instruction, operands: list[Ball], bits: int, engine: Engine) -> Ball:
    data: Any = step.data
    match step.operation, operands:
        case Operation.NUMBER, _:
            return Ball.rational(data, bits)
        case Operation.SERIES, _:
            return engine.sum(data, bits + leading_zero_bits(data))
        case Operation.PI, _:
            return engine.pi(bits)
        case Operation.SUM, _:
            total = ZERO
            for coefficient, x in zip(data, operands, strict=True):
                total = total.add(x.scaled(coefficient, bits), bits)
            return total
        case Operation.PRODUCT, [x, y]:
            return x.mul(y, bits)
        case Operation.QUOTIENT, [x, y]:
            return divide(x, y, bits)
        case Operation.POWER, [x]:
            return x.power(data, bits)
        case Operation.SHIFT, [x]:
            return x.shifted(data)
        case Operation.SQRT, [x]:
            return sqrt(x, bits)
        case Operation.INVERSE_ROOT, [x]:
            return powers.inverse_root(x, data, Engine().pi(powers.PI_BITS_FOR_ROOTS), bits)
        case Operation.LOG, [x, pi]:
            return powers.log(x, pi, bits)
        case Operation.EXP, [x, pi]:
            return powers.exp(x, pi, bits)
    return agm(operands[0], operands[1], bits)


def workload(program: Program, result: int, bits: int) -> Workload:
    order = program.needed_for(result)
    total = sum((_workload(program.steps[index], bits) for index in order), Workload())
    return total.holding(_most_waiting(program, order) * bits / 8)


def _last_uses(program: Program, order: list[int]) -> dict[int, int]:
    return {operand: index for index in order for operand in program.steps[index].operands}


def _most_waiting(program: Program, order: list[int]) -> int:
    """The most values that `run` holds at once."""
    freed = Counter(_last_uses(program, order).values())
    return max(accumulate(1 - freed[index] for index in order))


def _workload(step: Instruction, bits: int) -> Workload:
    data: Any = step.data
    if step.operation is Operation.SERIES:
        return series_workload(data, bits + leading_zero_bits(data))
    if step.operation is Operation.PI:
        return pi_workload(bits)
    ladder = 1.5 * data.bit_length() if isinstance(data, int) else 0
    products = {
        Operation.PRODUCT: 1,
        Operation.QUOTIENT: DIVISION_PRODUCTS,
        Operation.POWER: ladder,
        Operation.SQRT: DIVISION_PRODUCTS,
        Operation.INVERSE_ROOT: 2 * (ladder + 2),
        Operation.LOG: 2 * logarithm_products(bits),
        Operation.EXP: 4 * logarithm_products(bits),
        Operation.AGM: logarithm_products(bits) / 2,
    }.get(step.operation, 0.05)
    # Even a short product takes some microseconds in ball arithmetic.
    return products_workload(products, bits) + Workload(costs.BALL_PRODUCT * products)
