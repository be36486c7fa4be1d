from fractile.v1 import study_pb2 as _study_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Status(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STATUS_UNSPECIFIED: _ClassVar[Status]
    STATUS_OK: _ClassVar[Status]
    STATUS_UNRELIABLE: _ClassVar[Status]

class Source(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SOURCE_UNSPECIFIED: _ClassVar[Source]
    SOURCE_VARIABLE: _ClassVar[Source]
    SOURCE_COLUMN: _ClassVar[Source]
    SOURCE_DEFAULT: _ClassVar[Source]
STATUS_UNSPECIFIED: Status
STATUS_OK: Status
STATUS_UNRELIABLE: Status
SOURCE_UNSPECIFIED: Source
SOURCE_VARIABLE: Source
SOURCE_COLUMN: Source
SOURCE_DEFAULT: Source

class Result(_message.Message):
    __slots__ = ("title", "status", "warnings", "provenance", "model", "options", "inputs", "output_names", "evaluation", "distribution")
    class OptionsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    TITLE_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    PROVENANCE_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    INPUTS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_NAMES_FIELD_NUMBER: _ClassVar[int]
    EVALUATION_FIELD_NUMBER: _ClassVar[int]
    DISTRIBUTION_FIELD_NUMBER: _ClassVar[int]
    title: str
    status: Status
    warnings: _containers.RepeatedCompositeFieldContainer[Warning]
    provenance: Provenance
    model: str
    options: _containers.ScalarMap[str, str]
    inputs: _containers.RepeatedCompositeFieldContainer[InputSource]
    output_names: _containers.RepeatedScalarFieldContainer[str]
    evaluation: EvaluationResult
    distribution: DistributionResult
    def __init__(self, title: _Optional[str] = ..., status: _Optional[_Union[Status, str]] = ..., warnings: _Optional[_Iterable[_Union[Warning, _Mapping]]] = ..., provenance: _Optional[_Union[Provenance, _Mapping]] = ..., model: _Optional[str] = ..., options: _Optional[_Mapping[str, str]] = ..., inputs: _Optional[_Iterable[_Union[InputSource, _Mapping]]] = ..., output_names: _Optional[_Iterable[str]] = ..., evaluation: _Optional[_Union[EvaluationResult, _Mapping]] = ..., distribution: _Optional[_Union[DistributionResult, _Mapping]] = ...) -> None: ...

class Warning(_message.Message):
    __slots__ = ("code", "message", "advice", "unreliable")
    CODE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    ADVICE_FIELD_NUMBER: _ClassVar[int]
    UNRELIABLE_FIELD_NUMBER: _ClassVar[int]
    code: str
    message: str
    advice: str
    unreliable: bool
    def __init__(self, code: _Optional[str] = ..., message: _Optional[str] = ..., advice: _Optional[str] = ..., unreliable: bool = ...) -> None: ...

class Provenance(_message.Message):
    __slots__ = ("version", "seed", "device", "precision", "digest", "jax_version")
    VERSION_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    DEVICE_FIELD_NUMBER: _ClassVar[int]
    PRECISION_FIELD_NUMBER: _ClassVar[int]
    DIGEST_FIELD_NUMBER: _ClassVar[int]
    JAX_VERSION_FIELD_NUMBER: _ClassVar[int]
    version: str
    seed: int
    device: str
    precision: _study_pb2.Precision
    digest: str
    jax_version: str
    def __init__(self, version: _Optional[str] = ..., seed: _Optional[int] = ..., device: _Optional[str] = ..., precision: _Optional[_Union[_study_pb2.Precision, str]] = ..., digest: _Optional[str] = ..., jax_version: _Optional[str] = ...) -> None: ...

class InputSource(_message.Message):
    __slots__ = ("name", "source", "definition", "unit", "nominal_value")
    NAME_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    DEFINITION_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    NOMINAL_VALUE_FIELD_NUMBER: _ClassVar[int]
    name: str
    source: Source
    definition: str
    unit: str
    nominal_value: float
    def __init__(self, name: _Optional[str] = ..., source: _Optional[_Union[Source, str]] = ..., definition: _Optional[str] = ..., unit: _Optional[str] = ..., nominal_value: _Optional[float] = ...) -> None: ...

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

class DistributionResult(_message.Message):
    __slots__ = ("outputs", "samples", "sampling")
    class OutputsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: OutputDistribution
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[OutputDistribution, _Mapping]] = ...) -> None: ...
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    SAMPLING_FIELD_NUMBER: _ClassVar[int]
    outputs: _containers.MessageMap[str, OutputDistribution]
    samples: int
    sampling: _study_pb2.Sampling
    def __init__(self, outputs: _Optional[_Mapping[str, OutputDistribution]] = ..., samples: _Optional[int] = ..., sampling: _Optional[_Union[_study_pb2.Sampling, str]] = ...) -> None: ...

class OutputDistribution(_message.Message):
    __slots__ = ("unit", "mean", "std", "cov", "fractiles", "mean_standard_error", "std_standard_error", "skewness", "excess_kurtosis", "minimum", "maximum", "histogram", "cdf", "failure_modes", "not_finite", "out_of_range", "outside_validity")
    UNIT_FIELD_NUMBER: _ClassVar[int]
    MEAN_FIELD_NUMBER: _ClassVar[int]
    STD_FIELD_NUMBER: _ClassVar[int]
    COV_FIELD_NUMBER: _ClassVar[int]
    FRACTILES_FIELD_NUMBER: _ClassVar[int]
    MEAN_STANDARD_ERROR_FIELD_NUMBER: _ClassVar[int]
    STD_STANDARD_ERROR_FIELD_NUMBER: _ClassVar[int]
    SKEWNESS_FIELD_NUMBER: _ClassVar[int]
    EXCESS_KURTOSIS_FIELD_NUMBER: _ClassVar[int]
    MINIMUM_FIELD_NUMBER: _ClassVar[int]
    MAXIMUM_FIELD_NUMBER: _ClassVar[int]
    HISTOGRAM_FIELD_NUMBER: _ClassVar[int]
    CDF_FIELD_NUMBER: _ClassVar[int]
    FAILURE_MODES_FIELD_NUMBER: _ClassVar[int]
    NOT_FINITE_FIELD_NUMBER: _ClassVar[int]
    OUT_OF_RANGE_FIELD_NUMBER: _ClassVar[int]
    OUTSIDE_VALIDITY_FIELD_NUMBER: _ClassVar[int]
    unit: str
    mean: float
    std: float
    cov: float
    fractiles: _containers.RepeatedCompositeFieldContainer[Fractile]
    mean_standard_error: float
    std_standard_error: float
    skewness: float
    excess_kurtosis: float
    minimum: float
    maximum: float
    histogram: Histogram
    cdf: Cdf
    failure_modes: _containers.RepeatedCompositeFieldContainer[ModeShare]
    not_finite: int
    out_of_range: int
    outside_validity: int
    def __init__(self, unit: _Optional[str] = ..., mean: _Optional[float] = ..., std: _Optional[float] = ..., cov: _Optional[float] = ..., fractiles: _Optional[_Iterable[_Union[Fractile, _Mapping]]] = ..., mean_standard_error: _Optional[float] = ..., std_standard_error: _Optional[float] = ..., skewness: _Optional[float] = ..., excess_kurtosis: _Optional[float] = ..., minimum: _Optional[float] = ..., maximum: _Optional[float] = ..., histogram: _Optional[_Union[Histogram, _Mapping]] = ..., cdf: _Optional[_Union[Cdf, _Mapping]] = ..., failure_modes: _Optional[_Iterable[_Union[ModeShare, _Mapping]]] = ..., not_finite: _Optional[int] = ..., out_of_range: _Optional[int] = ..., outside_validity: _Optional[int] = ...) -> None: ...

class Fractile(_message.Message):
    __slots__ = ("probability", "value", "standard_error")
    PROBABILITY_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    STANDARD_ERROR_FIELD_NUMBER: _ClassVar[int]
    probability: float
    value: float
    standard_error: float
    def __init__(self, probability: _Optional[float] = ..., value: _Optional[float] = ..., standard_error: _Optional[float] = ...) -> None: ...

class Histogram(_message.Message):
    __slots__ = ("edges", "counts", "below", "above")
    EDGES_FIELD_NUMBER: _ClassVar[int]
    COUNTS_FIELD_NUMBER: _ClassVar[int]
    BELOW_FIELD_NUMBER: _ClassVar[int]
    ABOVE_FIELD_NUMBER: _ClassVar[int]
    edges: _containers.RepeatedScalarFieldContainer[float]
    counts: _containers.RepeatedScalarFieldContainer[int]
    below: int
    above: int
    def __init__(self, edges: _Optional[_Iterable[float]] = ..., counts: _Optional[_Iterable[int]] = ..., below: _Optional[int] = ..., above: _Optional[int] = ...) -> None: ...

class Cdf(_message.Message):
    __slots__ = ("values", "probabilities")
    VALUES_FIELD_NUMBER: _ClassVar[int]
    PROBABILITIES_FIELD_NUMBER: _ClassVar[int]
    values: _containers.RepeatedScalarFieldContainer[float]
    probabilities: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, values: _Optional[_Iterable[float]] = ..., probabilities: _Optional[_Iterable[float]] = ...) -> None: ...

class ModeShare(_message.Message):
    __slots__ = ("mode", "share", "standard_error")
    MODE_FIELD_NUMBER: _ClassVar[int]
    SHARE_FIELD_NUMBER: _ClassVar[int]
    STANDARD_ERROR_FIELD_NUMBER: _ClassVar[int]
    mode: str
    share: float
    standard_error: float
    def __init__(self, mode: _Optional[str] = ..., share: _Optional[float] = ..., standard_error: _Optional[float] = ...) -> None: ...
