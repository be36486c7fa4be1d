"""What a researcher should know about the sampling, and about what the tests did to the priors."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fractile_inference._calibration.chains import MAX_STEPS, Draws
from fractile_inference._calibration.inputs import Joint
from fractile_inference._calibration.loo import Loo
from fractile_inference._calibration.mixing import Mixing
from fractile_inference._problem import Finding

MISFITS = ("MODEL_MISFIT", "ROWS_NOT_INDEPENDENT", "PRIOR_CONFLICT", "TABLES_CONFLICT")

_MAX_DIVERGING = 0.002
_UNMOVED = 0.9
_PULL = 1.5
_BEARS_ON = 0.3  # the correlation of a parameter with a bias that it could mend


def _names(names: Sequence[str], which: NDArray[Any]) -> str:
    picked = [names[i] for i in np.flatnonzero(which).tolist()]
    return ", ".join(picked[:12]) + (f" and {len(picked) - 12} more" if len(picked) > 12 else "")


def poorly_mixed(found: Mixing, shared: int) -> NDArray[Any]:
    """The limits are looser for grouped parameters, of which there can be enough to miss them by chance."""
    strict = np.arange(len(found.r_hat)) < shared
    enough = np.minimum(found.ess, found.ess_tail) >= np.where(strict, 400, 100)
    poor: NDArray[Any] = ~((found.r_hat <= np.where(strict, 1.01, 1.05)) & enough)
    return poor


def diverged(draws: Draws) -> bool:
    return bool(draws.diverging.mean() > _MAX_DIVERGING)


def of_sampling(names: Sequence[str], shared: int, found: Mixing, draws: Draws) -> Iterator[Finding]:
    if (poor := poorly_mixed(found, shared)).any():
        least = np.nan_to_num(np.minimum(found.ess, found.ess_tail)[poor]).min()
        stuck = " Most trajectories were cut short." * bool((draws.steps >= MAX_STEPS).mean() > 0.5)
        yield Finding(
            "POOR_MIXING",
            f"The chains have not mixed for {_names(names, poor)}: R-hat reaches "
            f"{np.nan_to_num(found.r_hat[poor], nan=np.inf, posinf=np.inf).max():.3f}, "
            f"and the effective sample size falls to {least:.0f}.{stuck}",
            "Raise `draws` and `warmup`. If that does not help, the posterior has several peaks or a ridge: "
            "narrow the priors, or fix a parameter.",
            unreliable=True,
        )
    if count := int(draws.diverging.sum()):
        yield Finding(
            "DIVERGENCES",
            f"{count} of {draws.diverging.size} trajectories diverged, so a part of the posterior may be missing.",
            "Keep the priors away from impossible values and from zero scatter, or raise `target_acceptance`.",
            unreliable=diverged(draws),
        )


def of_priors(names: Sequence[str], scores: NDArray[Any]) -> Iterator[Finding]:
    """Of the parameters' draws as normal scores of their priors."""
    mean, spread = scores.mean(axis=0), scores.std(axis=0)
    # Over data sets drawn from the prior, the variance of the posterior mean is 1 less the posterior's own.
    conflict = np.abs(mean) > 3 * np.sqrt(np.maximum(1 - spread**2, 0.25))
    if conflict.any():
        moves = [f"{name} {abs(z):.1f} {'above' if z > 0 else 'below'}" for name, z in zip(names, mean, strict=True)]
        yield Finding(
            "PRIOR_CONFLICT",
            "The tests conflict with the priors. In prior standard deviations from its median, they put "
            f"{_names(moves, conflict)}.",
            "Check the units. Widen the prior if it is wrong; if it is right, the parameter is making up for "
            "something that the model lacks.",
        )
    if (weak := (spread > _UNMOVED) & (np.abs(mean) < 1)).any():
        yield Finding(
            "HARDLY_INFORMED",
            f"The tests hardly informed {_names(names, weak)}: the posterior is about as wide as the prior.",
            "Results that depend on these rest on your priors. Try other priors, or add tests.",
        )


def of_correlations(names: Sequence[str], scores: NDArray[Any]) -> Iterator[Finding]:
    with np.errstate(all="ignore"):
        correlation = np.atleast_2d(np.corrcoef(scores.T))
    pairs = [f"{a} from {b}" for a in names for b in names]
    if (tied := np.triu(np.abs(correlation) > 0.95, 1)).any():
        yield Finding(
            "NOT_SEPARATED",
            f"The tests can hardly tell {_names(pairs, tied.ravel())}: their correlation exceeds 0.95.",
            "Use them together, through `posterior:`, and never one without the other.",
        )


def of_tables(
    joint: Joint,
    scores: NDArray[Any],
    log_likelihoods: NDArray[Any],
    log_prior: NDArray[Any],
    biased: Mapping[int, NDArray[Any]],
) -> Iterator[Finding]:
    """Which tables pull a parameter apart. The arrays are by draw; `log_prior` is that of the shared parameters.

    The covariance of a parameter with a table's log-likelihood is how far its mean would move per unit of
    weight given to that table. In posterior standard deviations, and for a normal model that is right, the
    standard deviation of that pull is at most 1/2.

    A table whose scatter is free stops pulling once it is far off: the scatter swells instead. `biased` has, by
    block, the offsets of those that lie to one side of their predictions.
    """
    plain = [index for index, block in enumerate(joint.blocks) if not block.groups]
    sources, terms = [[joint.blocks[index]] for index in plain], log_likelihoods[:, plain]
    if grouped := [block for block in joint.blocks if block.groups]:
        # Their likelihood is known only given the groups' values. But at rest, all pulls add up to nothing.
        sources.append(grouped)
        terms = np.column_stack([terms, -log_prior - terms.sum(axis=1)])
    labels = [" with ".join(block.label for block in source) for source in sources]
    uses = [[any(name in block.problem.names for block in source) for source in sources] for name in joint.shared]
    with np.errstate(all="ignore"):
        standard = np.nan_to_num((scores - scores.mean(axis=0)) / scores.std(axis=0))
    centred = terms - terms.mean(axis=0)
    pulls = standard.T @ centred / len(scores) * uses
    # A skewed posterior adds a pull that is no conflict, and so does the noise of the draws.
    allowance = np.abs((standard**3).mean(axis=0))[:, None] / 2 + 3 * centred.std(axis=0) / np.sqrt(len(scores))
    sure = np.sign(pulls) * np.maximum(np.abs(pulls) - allowance, 0)
    asks = np.zeros(pulls.shape)
    for index, offsets in biased.items():
        slopes = standard.T @ (offsets - offsets.mean()) / len(scores)
        asks[:, plain.index(index) if index in plain else -1] = np.where(
            np.abs(slopes) > _BEARS_ON * offsets.std(), -np.sign(slopes * offsets.mean()), 0
        )
    asks *= np.array(uses) & (scores.std(axis=0) < _UNMOVED)[:, None]  # or else it is the prior that holds it
    disputes: dict[tuple[int, int], list[str]] = {}
    for name, pull, ask, users in zip(joint.shared, sure, asks, uses, strict=True):
        if max(pull.max(), -pull.min()) > _PULL and min(pull.max(), -pull.min()) > _PULL / 3:
            disputes.setdefault((int(pull.argmax()), int(pull.argmin())), []).append(name)
            continue
        side = ask[asking := int(np.abs(ask).argmax())]
        if side and (others := np.flatnonzero(users & (ask != side) & (side * pull <= 0))).size:
            holding = int(others[(side * pull[others]).argmin()])
            disputes.setdefault((asking, holding) if side > 0 else (holding, asking), []).append(name)
    if disputes:
        parts = (
            f"{labels[up]} asks for a higher {', '.join(disputed)}, and {labels[down]} for a lower"
            for (up, down), disputed in list(disputes.items())[:6]
        )
        yield Finding(
            "TABLES_CONFLICT",
            f"The tests conflict: {'; '.join(parts)}. The posterior cannot be true of both.",
            "The model lacks something that tells them apart. Add a model factor or a discrepancy term to the "
            "table that depends on the model, or calibrate them apart.",
            unreliable=True,
        )


def of_loo(loo: Loo) -> Iterator[Finding]:
    if count := int((loo.pareto_k > 0.7).sum()):
        yield Finding(
            "LOO_APPROXIMATE",
            f"For {count} of {len(loo.pareto_k)} tests the leave-one-out score is rough, as each of them decides "
            "much of a parameter alone.",
            "Do not rank calibrations by a small difference in the score. The posterior is not affected.",
        )
