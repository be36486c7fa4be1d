"""Asks a server over gRPC. It reads the study's files here, and imports no JAX."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Self

import grpc
from google.rpc import error_details_pb2
from grpc_status import rpc_status

from fractile._errors import ServerError, StudyError, Violation, printable, quote, refusal
from fractile._result import Result
from fractile._study import StudyLike, load_study
from fractile.v1 import service_pb2, store_pb2
from fractile.v1.model_pb2 import Model
from fractile.v1.service_pb2_grpc import AnalysisServiceStub
from fractile.v1.store_pb2_grpc import StoreServiceStub
from fractile.v1.study_pb2 import Study

MAX_MESSAGE_BYTES = 64 * 2**20


class Client:
    """A connection to `fractile serve`. It may be shared between threads, and used in a `with` block.

    Every call takes a `timeout` in seconds, after which the server stops the work. Calls raise
    `StudyError` for refused input, as a local run does, and `ServerError` for any other failure.
    """

    def __init__(self, address: str = "127.0.0.1:50051") -> None:
        self._address = address
        options = [("grpc.max_receive_message_length", MAX_MESSAGE_BYTES)]
        if address.startswith(("127.", "localhost", "[::1]")):
            options.append(("grpc.enable_http_proxy", 0))  # a proxy cannot reach this machine's loopback
        self._channel = grpc.insecure_channel(address, options)
        self._stub = AnalysisServiceStub(self._channel)
        self.store = RemoteStore(StoreServiceStub(self._channel), self._translated)
        """The server's saved results, with the methods of `fractile.Store`."""

    def run(self, study: StudyLike, *, timeout: float | None = None) -> Result:
        """Run a study: the path of a YAML or JSON file, a dict in the same form, or a `Study` message."""
        request = service_pb2.AnalyzeRequest(study=load_study(study))
        if request.ByteSize() > MAX_MESSAGE_BYTES:
            raise refusal("study", f"larger than the limit of {MAX_MESSAGE_BYTES >> 20} MiB; split its tables")
        with self._translated():
            call = self._stub.Analyze.future(request, timeout=timeout)
            try:
                return Result(call.result().result)
            finally:
                call.cancel()  # on Ctrl-C, this stops the server's work

    def draws(self, study: StudyLike, *, timeout: float | None = None) -> Iterator[service_pb2.StreamDrawsResponse]:
        """The samples of a distribution study, in consecutive chunks. Leaving the loop stops the work."""
        call = self._stub.StreamDraws(service_pb2.StreamDrawsRequest(study=load_study(study)), timeout=timeout)
        try:
            with self._translated():
                yield from call
        finally:
            call.cancel()

    def models(self, *, timeout: float | None = None) -> list[Model]:
        """The declarations of the server's models."""
        with self._translated():
            return list(self._stub.ListModels(service_pb2.ListModelsRequest(), timeout=timeout).models)

    def close(self) -> None:
        self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except grpc.RpcError as error:
            status, details = rpc_status.from_call(error), error_details_pb2.BadRequest()
            if status and any(item.Unpack(details) for item in status.details):
                raise StudyError(*(Violation(v.field, v.description) for v in details.field_violations)) from None
            code, message = error.code().name, str(error.details())
            if code == "UNAVAILABLE":
                message = f"no server answers at {quote(self._address)}; start one with `fractile serve` ({message})"
            raise ServerError(message, code) from None


class RemoteStore:
    def __init__(self, stub: StoreServiceStub, translated: Callable[[], AbstractContextManager[None]]) -> None:
        self._stub, self._translated = stub, translated

    def results(self) -> list[store_pb2.SavedResult]:
        found, token = [], ""
        while True:
            with self._translated():
                response = self._stub.ListResults(store_pb2.ListResultsRequest(page_token=token))
            found += response.results
            if not (token := response.next_page_token):
                return found

    def get(self, reference: str) -> Result:
        with self._translated():
            return Result(self._stub.GetResult(store_pb2.GetResultRequest(reference=printable(reference))).result)

    def study(self, reference: str) -> Study:
        with self._translated():
            request = store_pb2.GetResultRequest(reference=printable(reference), study=True)
            study: Study = self._stub.GetResult(request).study
            return study

    def delete(self, reference: str, *, all_versions: bool = False) -> list[str]:
        with self._translated():
            request = store_pb2.DeleteResultRequest(reference=printable(reference), all_versions=all_versions)
            return list(self._stub.DeleteResult(request).references)
