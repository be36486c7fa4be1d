"""What the declarations of the dynamic models share."""

from dataclasses import replace

from fractile_kernels._declaration import NOT_NEGATIVE, Caution, Input, Option, Output, Range
from fractile_kernels._dynamics.history import FAILED_RESIDUAL
from fractile_kernels._dynamics.lanes import MAX_HALVINGS

DAMPING_REVIEW = (
    "M. Ćosić, R. Folić, S. Brčić, An overview of modern seismic analyses with different ways of damping "
    "introduction, Building Materials and Structures 60(1), 2017, doi:10.5937/grmk1701003C"
)
INFILLED_FRAMES = (
    "K. Todorov, Lj. Lazarov, Nonlinear static vs. incremental dynamic analysis of infilled frames with open first "
    "floor, Building Materials and Structures 61(4), 2018, doi:10.5937/GRMK1804003T"
)
BRACED_FRAMES = (
    "M. Tarić, E. Sadović, E. Maslak, Direct dynamic analysis of steel braced frame constructions, "
    "Building Materials and Structures 54(2), 2011"
)

MASSES = Input("m", "t", "Mass", plausible=Range(0.5, 2e4), any_size_with_unit=True, per="floor")
HEIGHT = Input("h", "mm", "Height", plausible=Range(100, 2e5), any_size_with_unit=True)
COLLAPSE_DRIFT = Input(
    "collapse_drift",
    "",
    "Drift ratio that counts as collapse, with P-delta or `peak_oriented` hysteresis",
    plausible=Range(0.005, 0.5),
    default=0.1,
)
HYSTERESIS_INPUTS = (
    Input(
        "b", "", "Stiffness after yield over the initial one", plausible=Range(0, 0.5), bounds=Range(0, 1), default=0.0
    ),
    Input("n_wen", "", "Exponent of the Bouc-Wen law", plausible=Range(1, 25), bounds=Range(1, 50), default=2.0),
    Input(
        "mu_cap", "", "Ductility at which `peak_oriented` starts to soften", plausible=Range(1, 100), bounds=Range(1)
    ),
    Input(
        "b_soft",
        "",
        "Its falling slope over the initial one, as a positive number",
        plausible=Range(0, 1),
        bounds=NOT_NEGATIVE,
    ),
    Input(
        "r_residual",
        "",
        "Its residual strength over the yield strength",
        plausible=Range(0, 1),
        bounds=Range(0, 1),
        default=0.0,
    ),
)
HYSTERESIS = Option("hysteresis", "The law after yield", ("bilinear", "bouc_wen", "peak_oriented"), default="bilinear")
P_DELTA = Option("p_delta", "Whether the weight acts on the sway", ("ignored", "included"), default="ignored")
SUBSTEPS = Option(
    "substeps",
    f"`auto` halves the record's step, up to {MAX_HALVINGS} times, as the periods need. `none` steps and reads peaks "
    "at the record's samples, as PEER's spectra do; it is the default if `ground_motions` has a `time_step`",
    ("auto", "none"),
    default="auto",
)

COLLAPSES = "the structure collapses"
RUN_OUTPUTS = (
    Output("collapsed", "", "1 if the structure collapsed, else 0", only="with P-delta or `peak_oriented` hysteresis"),
    Output("equilibrium_residual", "", "Largest unbalanced force of any step, over the mass times the record's peak"),
    Output("time_step", "s", "The step that was used"),
)
TIME = Output("history_time", "s", "Time of each sample of the record", history=True)


def demand(name: str, unit: str, meaning: str, per: str = "") -> Output:
    """A response to a record, which exceeds every limit if the structure collapses."""
    return Output(name, unit, meaning, infinite_when=COLLAPSES, per=per)


def only(condition: str, *outputs: Output) -> tuple[Output, ...]:
    return tuple(replace(output, only=", and ".join(filter(None, [condition, output.only]))) for output in outputs)


def per_storey(*inputs: Input) -> tuple[Input, ...]:
    return tuple(replace(item, per="storey") for item in inputs)


def run_cautions(*affects: str) -> tuple[Caution, ...]:
    finer = "Leave the option substeps at auto, or give ground_motions a shorter time_step."
    return (
        Caution(
            "COLLAPSE",
            "The structure collapses: a drift ratio passes collapse_drift, or it cannot carry its own weight.",
            "Its demands are given as infinite, so that they exceed every limit.",
            affects=affects,
        ),
        Caution(
            "CANNOT_COLLAPSE",
            "A drift ratio passes collapse_drift, but without P-delta or softening this model cannot collapse.",
            "Do not rely on such drifts: set the option p_delta to included.",
            affects=affects,
        ),
        Caution(
            "NOT_CONVERGED",
            f"The time integration failed: it was unstable, or a step left more than {FAILED_RESIDUAL:.1%} of the "
            "force unbalanced. That is not a collapse, and the demands are NaN.",
            "Give ground_motions a shorter time_step.",
            affects=affects,
            outside_validity=True,
        ),
        Caution(
            "COARSE_STEP",
            "The time step is more than a twentieth of the first period, so peaks may be off by more than 1 %.",
            finer,
            affects=affects,
        ),
        Caution(
            "STEP_TOO_LONG",
            "The time step is more than a fifth of the first period, too long to integrate with.",
            finer,
            affects=affects,
            outside_validity=True,
        ),
        Caution(
            "RECORD_ENDS_EARLY",
            "At the end of the record the structure moves fast enough to pass its peak so far.",
            "Append zeros to the record, for a period or more.",
            affects=affects,
        ),
    )
