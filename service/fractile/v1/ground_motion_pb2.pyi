from fractile.v1 import variable_pb2 as _variable_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Soil(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SOIL_UNSPECIFIED: _ClassVar[Soil]
    SOIL_FIRM: _ClassVar[Soil]
    SOIL_MEDIUM: _ClassVar[Soil]
SOIL_UNSPECIFIED: Soil
SOIL_FIRM: Soil
SOIL_MEDIUM: Soil

class GroundMotions(_message.Message):
    __slots__ = ("records", "synthetic", "scale", "time_step")
    RECORDS_FIELD_NUMBER: _ClassVar[int]
    SYNTHETIC_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    TIME_STEP_FIELD_NUMBER: _ClassVar[int]
    records: _containers.RepeatedCompositeFieldContainer[Accelerogram]
    synthetic: SyntheticSuite
    scale: _containers.RepeatedScalarFieldContainer[float]
    time_step: _variable_pb2.Parameter
    def __init__(self, records: _Optional[_Iterable[_Union[Accelerogram, _Mapping]]] = ..., synthetic: _Optional[_Union[SyntheticSuite, _Mapping]] = ..., scale: _Optional[_Iterable[float]] = ..., time_step: _Optional[_Union[_variable_pb2.Parameter, _Mapping]] = ...) -> None: ...

class Accelerogram(_message.Message):
    __slots__ = ("name", "dt", "unit", "accelerations", "notes")
    NAME_FIELD_NUMBER: _ClassVar[int]
    DT_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    ACCELERATIONS_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    name: str
    dt: float
    unit: str
    accelerations: _containers.RepeatedScalarFieldContainer[float]
    notes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, name: _Optional[str] = ..., dt: _Optional[float] = ..., unit: _Optional[str] = ..., accelerations: _Optional[_Iterable[float]] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class SyntheticSuite(_message.Message):
    __slots__ = ("count", "seed", "soil", "duration", "pga")
    COUNT_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    SOIL_FIELD_NUMBER: _ClassVar[int]
    DURATION_FIELD_NUMBER: _ClassVar[int]
    PGA_FIELD_NUMBER: _ClassVar[int]
    count: int
    seed: int
    soil: Soil
    duration: _variable_pb2.Parameter
    pga: _variable_pb2.Parameter
    def __init__(self, count: _Optional[int] = ..., seed: _Optional[int] = ..., soil: _Optional[_Union[Soil, str]] = ..., duration: _Optional[_Union[_variable_pb2.Parameter, _Mapping]] = ..., pga: _Optional[_Union[_variable_pb2.Parameter, _Mapping]] = ...) -> None: ...
