from fractile.v1 import table_pb2 as _table_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Evaluation(_message.Message):
    __slots__ = ("outputs", "table", "gradients")
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    TABLE_FIELD_NUMBER: _ClassVar[int]
    GRADIENTS_FIELD_NUMBER: _ClassVar[int]
    outputs: _containers.RepeatedScalarFieldContainer[str]
    table: _table_pb2.Table
    gradients: bool
    def __init__(self, outputs: _Optional[_Iterable[str]] = ..., table: _Optional[_Union[_table_pb2.Table, _Mapping]] = ..., gradients: bool = ...) -> None: ...

class EvaluationResult(_message.Message):
    __slots__ = ("outputs",)
    class OutputsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: OutputValues
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[OutputValues, _Mapping]] = ...) -> None: ...
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    outputs: _containers.MessageMap[str, OutputValues]
    def __init__(self, outputs: _Optional[_Mapping[str, OutputValues]] = ...) -> None: ...

class OutputValues(_message.Message):
    __slots__ = ("unit", "values", "gradients", "governing_modes")
    class GradientsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: Values
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[Values, _Mapping]] = ...) -> None: ...
    UNIT_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    GRADIENTS_FIELD_NUMBER: _ClassVar[int]
    GOVERNING_MODES_FIELD_NUMBER: _ClassVar[int]
    unit: str
    values: _containers.RepeatedScalarFieldContainer[float]
    gradients: _containers.MessageMap[str, Values]
    governing_modes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, unit: _Optional[str] = ..., values: _Optional[_Iterable[float]] = ..., gradients: _Optional[_Mapping[str, Values]] = ..., governing_modes: _Optional[_Iterable[str]] = ...) -> None: ...

class Values(_message.Message):
    __slots__ = ("unit", "values")
    UNIT_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    unit: str
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, unit: _Optional[str] = ..., values: _Optional[_Iterable[float]] = ...) -> None: ...
