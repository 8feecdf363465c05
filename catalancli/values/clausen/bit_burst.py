"""The method `bit-burst`, which is quasi-linear at any angle."""

from gmpy2 import mpq

from catalancli.expressions.angles import PI_SPARE_BITS, by_bursts
from catalancli.expressions.functions import PI
from catalancli.expressions.tree import Node, Setting
from catalancli.values import references
from catalancli.values.clausen.expansions import AngleFormula
from catalancli.values.formula import Formula

_TWIN = "bit-burst-twin"


def log_tangent_by_bursts(r: Node) -> Node:
    """T(r) = Cl₂(4πr)/4 − Cl₂(2πr)"""
    return by_bursts(4 * r * PI) / 4 - by_bursts(2 * r * PI)


class _ByBursts(AngleFormula):
    def setting(self, precision: int) -> Setting:
        return super().setting(precision)._replace(twin=self.name == _TWIN, pi_spare=PI_SPARE_BITS)


def burst_formulas(tree: Node, angle: mpq, lost_bits: int = 0) -> list[Formula]:
    sources = {"bit-burst": "Taylor series along the angle", _TWIN: "the same, at other points"}
    return [
        _ByBursts(name, source, references.BIT_BURST, tree, angle, lost_bits)
        for name, source in sources.items()
    ]
