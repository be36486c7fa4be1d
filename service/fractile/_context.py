"""What an analysis runs with, beside its study."""

from dataclasses import dataclass, field

from fractile_inference._engine.chunks import Engine


@dataclass(frozen=True)
class Context:
    engine: Engine = field(default_factory=Engine)
