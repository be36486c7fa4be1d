from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SensitivityMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SENSITIVITY_METHOD_UNSPECIFIED: _ClassVar[SensitivityMethod]
    SENSITIVITY_METHOD_SOBOL: _ClassVar[SensitivityMethod]
    SENSITIVITY_METHOD_SHAPLEY: _ClassVar[SensitivityMethod]
SENSITIVITY_METHOD_UNSPECIFIED: SensitivityMethod
SENSITIVITY_METHOD_SOBOL: SensitivityMethod
SENSITIVITY_METHOD_SHAPLEY: SensitivityMethod

class Sensitivity(_message.Message):
    __slots__ = ("outputs", "samples")
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    outputs: _containers.RepeatedScalarFieldContainer[str]
    samples: int
    def __init__(self, outputs: _Optional[_Iterable[str]] = ..., samples: _Optional[int] = ...) -> None: ...

class SensitivityResult(_message.Message):
    __slots__ = ("outputs", "samples", "evaluations")
    class OutputsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: OutputSensitivity
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[OutputSensitivity, _Mapping]] = ...) -> None: ...
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    EVALUATIONS_FIELD_NUMBER: _ClassVar[int]
    outputs: _containers.MessageMap[str, OutputSensitivity]
    samples: int
    evaluations: int
    def __init__(self, outputs: _Optional[_Mapping[str, OutputSensitivity]] = ..., samples: _Optional[int] = ..., evaluations: _Optional[int] = ...) -> None: ...

class OutputSensitivity(_message.Message):
    __slots__ = ("unit", "mean", "std", "method", "first_order", "total", "shapley", "not_finite", "out_of_range", "outside_validity")
    class FirstOrderEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: VarianceShare
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[VarianceShare, _Mapping]] = ...) -> None: ...
    class TotalEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: VarianceShare
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[VarianceShare, _Mapping]] = ...) -> None: ...
    class ShapleyEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: VarianceShare
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[VarianceShare, _Mapping]] = ...) -> None: ...
    UNIT_FIELD_NUMBER: _ClassVar[int]
    MEAN_FIELD_NUMBER: _ClassVar[int]
    STD_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    FIRST_ORDER_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    SHAPLEY_FIELD_NUMBER: _ClassVar[int]
    NOT_FINITE_FIELD_NUMBER: _ClassVar[int]
    OUT_OF_RANGE_FIELD_NUMBER: _ClassVar[int]
    OUTSIDE_VALIDITY_FIELD_NUMBER: _ClassVar[int]
    unit: str
    mean: float
    std: float
    method: SensitivityMethod
    first_order: _containers.MessageMap[str, VarianceShare]
    total: _containers.MessageMap[str, VarianceShare]
    shapley: _containers.MessageMap[str, VarianceShare]
    not_finite: int
    out_of_range: int
    outside_validity: int
    def __init__(self, unit: _Optional[str] = ..., mean: _Optional[float] = ..., std: _Optional[float] = ..., method: _Optional[_Union[SensitivityMethod, str]] = ..., first_order: _Optional[_Mapping[str, VarianceShare]] = ..., total: _Optional[_Mapping[str, VarianceShare]] = ..., shapley: _Optional[_Mapping[str, VarianceShare]] = ..., not_finite: _Optional[int] = ..., out_of_range: _Optional[int] = ..., outside_validity: _Optional[int] = ...) -> None: ...

class VarianceShare(_message.Message):
    __slots__ = ("value", "standard_error", "lower", "upper")
    VALUE_FIELD_NUMBER: _ClassVar[int]
    STANDARD_ERROR_FIELD_NUMBER: _ClassVar[int]
    LOWER_FIELD_NUMBER: _ClassVar[int]
    UPPER_FIELD_NUMBER: _ClassVar[int]
    value: float
    standard_error: float
    lower: float
    upper: float
    def __init__(self, value: _Optional[float] = ..., standard_error: _Optional[float] = ..., lower: _Optional[float] = ..., upper: _Optional[float] = ...) -> None: ...
