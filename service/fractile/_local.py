"""Runs a study in this process."""

from collections.abc import Callable

from fractile._context import Context
from fractile._handler import analyze
from fractile._result import Result
from fractile._study import StudyLike, load_study
from fractile_inference._engine.chunks import Engine


def run(study: StudyLike, *, progress: Callable[[int, int], None] | None = None) -> Result:
    """Run a study: the path of a YAML or JSON file, a dict in the same form, or a `Study` message.

    `progress(done, total)` is called between chunks of work, and stops the run if it raises.
    Raises `StudyError` if the study is refused. An unreliable result is returned: check `reliable`.
    """
    return Result(analyze(load_study(study), Context(Engine(progress) if progress else Engine())))
