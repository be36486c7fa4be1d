"""What an analysis runs with, beside its study."""

from dataclasses import dataclass, field

from fractile._posterior import Posterior
from fractile_inference._engine.chunks import Engine


@dataclass(frozen=True)
class Context:
    engine: Engine = field(default_factory=Engine)
    posterior: Posterior = field(default_factory=Posterior)
    """The one that the study names. The handler loads it, so that one version serves the whole run."""
