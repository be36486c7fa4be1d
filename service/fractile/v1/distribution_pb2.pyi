from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Sampling(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SAMPLING_UNSPECIFIED: _ClassVar[Sampling]
    SAMPLING_MONTE_CARLO: _ClassVar[Sampling]
    SAMPLING_LATIN_HYPERCUBE: _ClassVar[Sampling]
    SAMPLING_SOBOL: _ClassVar[Sampling]
SAMPLING_UNSPECIFIED: Sampling
SAMPLING_MONTE_CARLO: Sampling
SAMPLING_LATIN_HYPERCUBE: Sampling
SAMPLING_SOBOL: Sampling

class Distribution(_message.Message):
    __slots__ = ("outputs", "samples", "probabilities", "sampling", "target_cov", "max_samples")
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    PROBABILITIES_FIELD_NUMBER: _ClassVar[int]
    SAMPLING_FIELD_NUMBER: _ClassVar[int]
    TARGET_COV_FIELD_NUMBER: _ClassVar[int]
    MAX_SAMPLES_FIELD_NUMBER: _ClassVar[int]
    outputs: _containers.RepeatedScalarFieldContainer[str]
    samples: int
    probabilities: _containers.RepeatedScalarFieldContainer[float]
    sampling: Sampling
    target_cov: float
    max_samples: int
    def __init__(self, outputs: _Optional[_Iterable[str]] = ..., samples: _Optional[int] = ..., probabilities: _Optional[_Iterable[float]] = ..., sampling: _Optional[_Union[Sampling, str]] = ..., target_cov: _Optional[float] = ..., max_samples: _Optional[int] = ...) -> None: ...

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
    sampling: Sampling
    def __init__(self, outputs: _Optional[_Mapping[str, OutputDistribution]] = ..., samples: _Optional[int] = ..., sampling: _Optional[_Union[Sampling, str]] = ...) -> None: ...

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
