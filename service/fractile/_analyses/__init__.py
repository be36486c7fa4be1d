"""One module for each member of `Study.analysis`, named like it, with `run(study, result, context)`.

`run` checks the request, calls the analysis, fills in the result, and returns its findings.
"""

from dataclasses import dataclass, field

from fractile_inference._engine.chunks import Engine


@dataclass(frozen=True)
class Context:
    """What an analysis runs with."""

    engine: Engine = field(default_factory=Engine)
