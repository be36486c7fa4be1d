"""The declaration of a model, from which validation, documentation and the generic tests derive."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cache, cached_property, partial
from typing import Any

import jax
import jax.numpy as jnp
from jax.interpreters.partial_eval import dce_jaxpr


@dataclass(frozen=True)
class Range:
    """The finite numbers from `lower` to `upper`."""

    lower: float = -math.inf
    upper: float = math.inf
    _: KW_ONLY
    excludes_lower: bool = False

    def contains(self, x: Any) -> Any:
        """Elementwise, for numbers and for NumPy and JAX arrays."""
        above = x > self.lower if self.excludes_lower or self.lower == -math.inf else x >= self.lower
        return above & (x < self.upper if self.upper == math.inf else x <= self.upper)


POSITIVE = Range(0, excludes_lower=True)
NOT_NEGATIVE = Range(0)


@dataclass(frozen=True)
class Input:
    name: str
    unit: str
    """A unit made of N, mm, t and s, or "" for a pure number."""
    meaning: str
    _: KW_ONLY
    plausible: Range
    """The sizes that are likely to be meant. Any other, except a possible zero, is taken for a slip."""
    bounds: Range = POSITIVE
    """The values that are possible at all."""
    default: float | None = None
    any_size_with_unit: bool = False
    """Whether `plausible` applies to bare numbers only, as for a load, where 1 N is a fair question."""


@dataclass(frozen=True)
class Option:
    """A discrete choice. Without a default, the function gets None and leaves out what depends on it."""

    name: str
    meaning: str
    choices: tuple[str, ...]
    _: KW_ONLY
    default: str | None = None


@dataclass(frozen=True)
class Output:
    name: str
    unit: str
    meaning: str
    _: KW_ONLY
    least_of: Mapping[str, str] = field(default_factory=dict)
    """For the least of several failure loads: each mode's name, and the output that holds its load."""
    infinite_when: str = ""
    """The case in which infinity is the right answer, if there is one."""


@dataclass(frozen=True)
class Caution:
    """A warning. The function returns, under its code, whether it applies."""

    code: str
    message: str
    advice: str
    _: KW_ONLY
    affects: tuple[str, ...] = ()
    """The outputs that it concerns; left empty, all."""
    outside_validity: bool = False
    """Whether it marks the end of the model's range of validity, which makes a result unreliable."""


@dataclass(frozen=True)
class Check:
    """Values from a paper, a closed form or an independent program that the model must reproduce."""

    source: str
    arguments: Mapping[str, float | str]
    expected: Mapping[str, float]
    tolerance: float
    """Relative."""


Choices = tuple[tuple[str, str | None], ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """A JAX function and all that there is to know about it."""

    name: str
    summary: str
    function: Callable[..., Mapping[str, Any]] = field(repr=False)
    """Takes every input as a scalar and every option by keyword; returns outputs and cautions by name."""
    inputs: tuple[Input, ...] = field(repr=False)
    outputs: tuple[Output, ...] = field(repr=False)
    """The main one first."""
    options: tuple[Option, ...] = field(default=(), repr=False)
    cautions: tuple[Caution, ...] = field(default=(), repr=False)
    description: str = field(default="", repr=False)
    citations: tuple[str, ...] = field(default=(), repr=False)
    checks: tuple[Check, ...] = field(default=(), repr=False)

    def __call__(self, **arguments: Any) -> dict[str, jax.Array]:
        """Every output and caution that the given inputs and options determine, for scalar inputs.

        This is the bare kernel, for `jax.vmap` and `jax.grad`: it checks no values, and computes in
        the precision that JAX is set to.
        """
        given: dict[str, Any] = {item.name: item.default for item in self.inputs if item.default is not None}
        given |= arguments
        choices = self._choices({option.name: given.pop(option.name, None) for option in self.options})
        if strangers := given.keys() - {item.name for item in self.inputs}:
            raise TypeError(f"{self.name} has no input or option {', '.join(sorted(strangers))}")
        values = {item.name: jnp.asarray(given.get(item.name, 1.0), dtype=float) for item in self.inputs}
        results = self._jitted(choices, values)
        return {name: results[name] for name, needed in _needs(self, choices).items() if needed <= given.keys()}

    def needs(self, **options: str | None) -> Mapping[str, frozenset[str]]:
        """The inputs behind each output and caution that exists under these options."""
        return _needs(self, self._choices(options))

    def _choices(self, given: Mapping[str, str | None]) -> Choices:
        for option in self.options:
            if given.get(option.name) not in (None, *option.choices):
                raise ValueError(f"{self.name}: {option.name} must be one of {', '.join(option.choices)}")
        return tuple((option.name, given.get(option.name) or option.default) for option in self.options)

    @cached_property
    def _jitted(self) -> Callable[[Choices, dict[str, jax.Array]], dict[str, jax.Array]]:
        return jax.jit(partial(_apply, self), static_argnums=0)


def _apply(model: Model, choices: Choices, values: dict[str, jax.Array]) -> dict[str, jax.Array]:
    return {name: jnp.asarray(value) for name, value in model.function(**values, **dict(choices)).items()}


@cache
def _needs(model: Model, choices: Choices) -> Mapping[str, frozenset[str]]:
    """Read the dependencies off the traced function, where they cannot go stale."""
    inputs = sorted(item.name for item in model.inputs)  # the order in which JAX flattens a dict
    traced, shapes = jax.make_jaxpr(partial(_apply, model, choices), return_shape=True)(
        dict.fromkeys(inputs, jax.ShapeDtypeStruct((), jnp.result_type(float)))
    )
    needs = {}
    for name in sorted(shapes):
        _, used = dce_jaxpr(traced.jaxpr, [other == name for other in sorted(shapes)])
        needs[name] = frozenset(item for item, is_used in zip(inputs, used[-len(inputs) :], strict=True) if is_used)
    return needs
