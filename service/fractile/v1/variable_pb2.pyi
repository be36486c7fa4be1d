from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Variable(_message.Message):
    __slots__ = ("value", "expression", "normal", "lognormal", "gumbel", "weibull", "gamma", "uniform", "exponential", "half_normal", "beta", "student_t", "gev", "list", "unit", "per")
    VALUE_FIELD_NUMBER: _ClassVar[int]
    EXPRESSION_FIELD_NUMBER: _ClassVar[int]
    NORMAL_FIELD_NUMBER: _ClassVar[int]
    LOGNORMAL_FIELD_NUMBER: _ClassVar[int]
    GUMBEL_FIELD_NUMBER: _ClassVar[int]
    WEIBULL_FIELD_NUMBER: _ClassVar[int]
    GAMMA_FIELD_NUMBER: _ClassVar[int]
    UNIFORM_FIELD_NUMBER: _ClassVar[int]
    EXPONENTIAL_FIELD_NUMBER: _ClassVar[int]
    HALF_NORMAL_FIELD_NUMBER: _ClassVar[int]
    BETA_FIELD_NUMBER: _ClassVar[int]
    STUDENT_T_FIELD_NUMBER: _ClassVar[int]
    GEV_FIELD_NUMBER: _ClassVar[int]
    LIST_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    PER_FIELD_NUMBER: _ClassVar[int]
    value: float
    expression: str
    normal: Parameters
    lognormal: Parameters
    gumbel: Parameters
    weibull: Parameters
    gamma: Parameters
    uniform: Parameters
    exponential: Parameters
    half_normal: Parameters
    beta: Parameters
    student_t: Parameters
    gev: Parameters
    list: VariableList
    unit: str
    per: str
    def __init__(self, value: _Optional[float] = ..., expression: _Optional[str] = ..., normal: _Optional[_Union[Parameters, _Mapping]] = ..., lognormal: _Optional[_Union[Parameters, _Mapping]] = ..., gumbel: _Optional[_Union[Parameters, _Mapping]] = ..., weibull: _Optional[_Union[Parameters, _Mapping]] = ..., gamma: _Optional[_Union[Parameters, _Mapping]] = ..., uniform: _Optional[_Union[Parameters, _Mapping]] = ..., exponential: _Optional[_Union[Parameters, _Mapping]] = ..., half_normal: _Optional[_Union[Parameters, _Mapping]] = ..., beta: _Optional[_Union[Parameters, _Mapping]] = ..., student_t: _Optional[_Union[Parameters, _Mapping]] = ..., gev: _Optional[_Union[Parameters, _Mapping]] = ..., list: _Optional[_Union[VariableList, _Mapping]] = ..., unit: _Optional[str] = ..., per: _Optional[str] = ...) -> None: ...

class VariableList(_message.Message):
    __slots__ = ("entries",)
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    entries: _containers.RepeatedCompositeFieldContainer[Variable]
    def __init__(self, entries: _Optional[_Iterable[_Union[Variable, _Mapping]]] = ...) -> None: ...

class Parameters(_message.Message):
    __slots__ = ("mean", "std", "cov", "median", "log_std", "characteristic", "probability", "location", "scale", "shape", "dof", "alpha", "beta", "lower", "upper")
    MEAN_FIELD_NUMBER: _ClassVar[int]
    STD_FIELD_NUMBER: _ClassVar[int]
    COV_FIELD_NUMBER: _ClassVar[int]
    MEDIAN_FIELD_NUMBER: _ClassVar[int]
    LOG_STD_FIELD_NUMBER: _ClassVar[int]
    CHARACTERISTIC_FIELD_NUMBER: _ClassVar[int]
    PROBABILITY_FIELD_NUMBER: _ClassVar[int]
    LOCATION_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    DOF_FIELD_NUMBER: _ClassVar[int]
    ALPHA_FIELD_NUMBER: _ClassVar[int]
    BETA_FIELD_NUMBER: _ClassVar[int]
    LOWER_FIELD_NUMBER: _ClassVar[int]
    UPPER_FIELD_NUMBER: _ClassVar[int]
    mean: Parameter
    std: Parameter
    cov: Parameter
    median: Parameter
    log_std: Parameter
    characteristic: Parameter
    probability: Parameter
    location: Parameter
    scale: Parameter
    shape: Parameter
    dof: Parameter
    alpha: Parameter
    beta: Parameter
    lower: Parameter
    upper: Parameter
    def __init__(self, mean: _Optional[_Union[Parameter, _Mapping]] = ..., std: _Optional[_Union[Parameter, _Mapping]] = ..., cov: _Optional[_Union[Parameter, _Mapping]] = ..., median: _Optional[_Union[Parameter, _Mapping]] = ..., log_std: _Optional[_Union[Parameter, _Mapping]] = ..., characteristic: _Optional[_Union[Parameter, _Mapping]] = ..., probability: _Optional[_Union[Parameter, _Mapping]] = ..., location: _Optional[_Union[Parameter, _Mapping]] = ..., scale: _Optional[_Union[Parameter, _Mapping]] = ..., shape: _Optional[_Union[Parameter, _Mapping]] = ..., dof: _Optional[_Union[Parameter, _Mapping]] = ..., alpha: _Optional[_Union[Parameter, _Mapping]] = ..., beta: _Optional[_Union[Parameter, _Mapping]] = ..., lower: _Optional[_Union[Parameter, _Mapping]] = ..., upper: _Optional[_Union[Parameter, _Mapping]] = ...) -> None: ...

class Parameter(_message.Message):
    __slots__ = ("value", "expression", "unit")
    VALUE_FIELD_NUMBER: _ClassVar[int]
    EXPRESSION_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    value: float
    expression: str
    unit: str
    def __init__(self, value: _Optional[float] = ..., expression: _Optional[str] = ..., unit: _Optional[str] = ...) -> None: ...

class Correlation(_message.Message):
    __slots__ = ("between", "value")
    BETWEEN_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    between: _containers.RepeatedScalarFieldContainer[str]
    value: float
    def __init__(self, between: _Optional[_Iterable[str]] = ..., value: _Optional[float] = ...) -> None: ...
