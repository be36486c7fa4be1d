"""How often the stated intervals cover, and how `auto` fares on problems that are built to mislead it.

Every reference is a closed form or a one-dimensional quadrature. Give `coverage` or `hard` to run one part.
"""

import math
import sys

import numpy as np
from scipy import integrate, special, stats
from scipy.special import ndtr

import fractile

SAMPLERS = ["auto", "monte_carlo", "importance_sampling", "adaptive_importance_sampling", "subset_simulation"]
SEEDS = 100
NORMAL, EXPONENTIAL = {"normal": {"mean": 0, "std": 1}}, {"exponential": {"mean": 1}}


def many(count: int, law: dict = NORMAL) -> dict:
    return {f"x{k}": law for k in range(1, count + 1)}


def total(first: int, last: int, term: str = "{}") -> str:
    return "(" + " + ".join(term.format(f"x{k}") for k in range(first, last + 1)) + ")"


def mean_over_normal(function) -> float:
    return integrate.quad(lambda x: function(x) * stats.norm.pdf(x), -12, 12, epsabs=0, points=range(-8, 9))[0]


def either(*chances: float) -> float:
    return -math.expm1(sum(math.log1p(-p) for p in chances))


def product_above(level: float) -> float:
    return integrate.quad(special.k0, level, level + 50, epsabs=0)[0] / math.pi


MISLEADING = "min(where(x1 <= 3.5, 0.85 - 0.1*x1, {0} - x1), where(x2 <= 2, 2.3 - x2, {1} - 0.1*x2))"
HARD = {
    "saddle at the median": (many(2), "18 - x1*x2", product_above(18)),
    "four saddles": (many(2), "12.5 - abs(x1*x2)", 2 * product_above(12.5)),
    "circle": (many(2), "41 - x1**2 - x2**2", math.exp(-20.5)),
    "misleading branch": (many(2), MISLEADING.format(4, 0.5), either(ndtr(-4), ndtr(-5))),
    "misleading branch, rare": (many(2), MISLEADING.format(6, 0.7), either(ndtr(-6), ndtr(-7))),
    "shallow plane, steep parabola": (
        many(2),
        "min(8 - x1**2 - x2, 6 - x1/5 - x2)",
        mean_over_normal(lambda x: ndtr(-min(8 - x**2, 6 - x / 5))),
    ),
    "hidden cliff": (many(2), "where(x1 > 5, -1, 6 - x2)", either(ndtr(-5), ndtr(-6))),
    "plateau": (many(2), "where(x1 + x2 > 7, -1, 1)", ndtr(-7 / math.sqrt(2))),
    "island": (many(2), "min((x1 - 4)**2 + x2**2 - 0.04, 6 + x1)", stats.ncx2.cdf(0.04, 2, 16) + ndtr(-6)),
    "thin slab": (many(2), "abs(x1 - 5) - 0.001 + 0*x2", ndtr(-4.999) - ndtr(-5.001)),
    "waves": (many(2), "6 + sin(5*x1) - x2", mean_over_normal(lambda x: ndtr(-6 - math.sin(5 * x)))),
    "mostly failing": (many(2), "x1**2 + x2**2 - 9", 1 - math.exp(-4.5)),
    "small disc at the median": (many(2), "x1**2 + x2**2 - 1e-7", -math.expm1(-0.5e-7)),
    "beta 12": (many(2), "12 - x1 + 0*x2", ndtr(-12)),
    "uniform corner": (many(2, {"uniform": {"lower": 0, "upper": 1}}), "x1 + x2 - 1e-4", 0.5e-8),
    "Cauchy": (many(1, {"student_t": {"location": 0, "scale": 1, "dof": 1}}), "1e8 - x1", 1e-8 / math.pi),
    "five in parallel": (many(5), f"max({', '.join(f'2 - x{k}' for k in range(1, 6))})", ndtr(-2) ** 5),
    "ten in series, both tails": (many(10), f"6 - max({', '.join(f'abs({x})' for x in many(10))})", 20 * ndtr(-6)),
    "sphere in 10": (many(10), f"62 - {total(1, 10, '{}**2')}", stats.chi2.sf(62, 10)),
    "20 exponentials, low": (many(20, EXPONENTIAL), f"{total(1, 20)} - 3.5", stats.gamma.cdf(3.5, 20)),
    "20 exponentials, high": (many(20, EXPONENTIAL), f"58 - {total(1, 20)}", stats.gamma.sf(58, 20)),
    "two planes in 100": (many(100), f"60 - abs({total(1, 100)})", 2 * ndtr(-6)),
    "hidden cliff in 100": (many(100), f"where(x1 > 5, -1, 6 - {total(2, 100)}/sqrt(99))", either(ndtr(-5), ndtr(-6))),
    "paraboloid in 100": (
        many(100),
        f"0.1*{total(2, 100, '{}**2')} - 1 - x1",
        integrate.quad(lambda s: ndtr(1 - 0.1 * s) * stats.chi2.pdf(s, 99), 0, 200, epsabs=0)[0],
    ),
}
COVERED = {
    "parabola": (many(2), "2.5 - x1 + 0.2*x2**2", mean_over_normal(lambda x: ndtr(-2.5 - 0.2 * x**2))),
    "two saddles, rare": (many(2), "12 - x1*x2", product_above(12)),
}


def run(variables: dict, limit_state: str, seed: int, **settings) -> fractile.Result:
    return fractile.run({"variables": variables, "seed": seed, "reliability": {"limit_state": limit_state, **settings}})


def hard() -> None:
    print("auto at its defaults: reference, estimate over reference, standard errors off, and what undermines it")
    for name, (variables, limit_state, pf) in HARD.items():
        result = run(variables, limit_state, 1)
        answer, grave = result.reliability, [warning.code for warning in result.warnings if warning.unreliable]
        off = (1 - pf / answer.pf) / (answer.pf_cov or math.nan)
        verdict = " ".join(grave) or ("" if abs(off) < 4 else "WRONG")
        print(f"  {name:<32}{pf:>10.3g}{answer.pf / pf:>10.3g}{off:>8.1f}  {verdict}", flush=True)


def coverage() -> None:
    print(f"Over {SEEDS} seeds at target_cov 0.05: intervals that cover, scatter over stated error, unreliable results")
    for name, (variables, limit_state, pf) in COVERED.items():
        for method in (method for method in SAMPLERS if method != "monte_carlo" or pf > 1e-4):
            results = [run(variables, limit_state, seed, method=method, target_cov=0.05) for seed in range(SEEDS)]
            answers = [result.reliability for result in results]
            covered = sum(answer.pf_interval.lower <= pf <= answer.pf_interval.upper for answer in answers)
            scatter = np.std([(answer.pf - pf) / (answer.pf * answer.pf_cov) for answer in answers])
            doubted = sum(not result.reliable for result in results)
            print(f"  {name:<20}{method:<32}{covered:>5}{scatter:>8.2f}{doubted:>5}", flush=True)


if __name__ == "__main__":
    for part in (hard, coverage):
        if sys.argv[1:] in ([], [part.__name__]):
            part()
