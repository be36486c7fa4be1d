"""Finds the models: the `MODEL` of each module here, and the entry-point group `fractile.models`."""

import importlib
import pkgutil
from functools import cache
from importlib import metadata
from os.path import dirname

from fractile_kernels._declaration import Model


def model_names() -> list[str]:
    """The names of all models, sorted."""
    return sorted(_built_in().keys() | _installed().keys())


def get_model(name: str) -> Model:
    """The model of that name. Raises KeyError if there is none, and ImportError if it is broken."""
    if name in _built_in():
        return _built_in()[name]
    point = _installed()[name]
    try:
        model = point.load()
    except Exception as error:
        raise ImportError(f"the model {name} could not be loaded from {point.value}: {error}") from error
    if not isinstance(model, Model) or model.name != name:
        raise ImportError(f"the entry point {name} must refer to a fractile_kernels.Model of that name")
    return model


@cache
def _built_in() -> dict[str, Model]:
    found = pkgutil.walk_packages([dirname(__file__)], "fractile_kernels.")
    modules = [importlib.import_module(module.name) for module in found]
    return {module.MODEL.name: module.MODEL for module in modules if hasattr(module, "MODEL")}


@cache
def _installed() -> dict[str, metadata.EntryPoint]:
    return {point.name: point for point in metadata.entry_points(group="fractile.models")}
