"""A study's model and its options."""

from collections.abc import Mapping

from fractile._errors import BadValueError, Faults, at, quote, shorten, unknown
from fractile_kernels import Model, get_model, model_names


def find_model(name: str, field: str = "model") -> Model:
    with at(field):
        if name not in model_names():
            raise BadValueError(unknown("model", name, model_names()))
        return get_model(name)


def choose_options(model: Model | None, given: Mapping[str, Mapping[str, str]]) -> dict[str, str | None]:
    """Every option's choice. `given` is by the path under which the study gives them; later ones prevail."""
    declared = {option.name: option for option in model.options} if model else {}
    chosen = {name: option.default for name, option in declared.items()}
    faults = Faults()
    for path, options in given.items():
        for name, choice in sorted(options.items()):
            with faults.at(f"{path}.{shorten(name)}"):
                if model is None:
                    raise BadValueError("options belong to a model; name one with `model:`, or remove them")
                if name in (item.name for item in model.inputs):
                    raise BadValueError(f"{quote(name)} is an input of {model.name}; move it under `variables:`")
                if name not in declared:
                    raise BadValueError(unknown("option", name, declared))
                if choice not in declared[name].choices:
                    raise BadValueError(unknown("choice", choice, declared[name].choices))
                chosen[name] = choice
    faults.raise_any()
    return chosen
