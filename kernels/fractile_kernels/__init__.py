"""Structural mechanics as pure JAX functions, each declared once. Everything is in N, mm, t and s."""

from fractile_kernels._catalogue import get_model, model_names
from fractile_kernels._declaration import Caution, Check, Input, Model, Option, Output, Range

__all__ = ["Caution", "Check", "Input", "Model", "Option", "Output", "Range", "get_model", "model_names"]
