"""What a calibration is given: priors, and blocks of observations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from fractile_inference._problem import Problem


@dataclass(frozen=True)
class Block:
    """Observed values, one for each row of a problem whose only output is the random variable behind them.

    The problem's `Draw` nodes are the parameters, and its other random variables take a value per group of rows.
    """

    label: str
    problem: Problem
    observed: NDArray[Any]
    weights: NDArray[Any]
    """How many tests each row stands for."""
    tests: NDArray[Any] | None
    """The test that each row belongs to, counted over all blocks. None for a summary."""
    groups: Mapping[int, NDArray[Any]] = field(default_factory=dict)
    """By the node of a random variable: which of `Joint.grouped` it is in each row."""
    censored: NDArray[Any] | None = None
    correlation: int | None = None
    """For curves, the node of the correlation between a row's residual and that of the row before."""
    covariates: Mapping[str, NDArray[Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class Joint:
    priors: Sequence[Problem]
    """Their outputs are the parameters. One may use the parameters of those before it, as `Draw` nodes."""
    blocks: Sequence[Block]
    grouped: Sequence[str]
    """The names of the parameters that belong to one row or group."""
    seed: int

    @property
    def shared(self) -> list[str]:
        """The names of the other parameters."""
        return [output.name for prior in self.priors for output in prior.outputs]


class ImpossibleError(ValueError):
    """No parameters were found under which the observations are possible."""

    def __init__(self, block: int | None = None, row: int = 0) -> None:
        super().__init__(block, row)
        self.block, self.row = block, row
