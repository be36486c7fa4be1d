"""The gRPC server."""

import logging
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import grpc
from google.rpc import error_details_pb2, status_pb2
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection
from grpc_status import rpc_status

from fractile._catalogue import describe_model, list_models
from fractile._client import MAX_MESSAGE_BYTES
from fractile._context import Context
from fractile._errors import ServerError, StudyError, at, shorten
from fractile._handler import analyze, stream_draws
from fractile._store import Store, StoreError, page
from fractile.v1 import service_pb2, service_pb2_grpc, store_pb2, store_pb2_grpc
from fractile_inference._engine.chunks import Engine

MAX_CALLS = 64
MAX_PAGE = 1000

_SERVICES = [item.full_name for file in (service_pb2, store_pb2) for item in file.DESCRIPTOR.services_by_name.values()]
_MAX_DETAIL_BYTES = 3500  # with their base 64 and the message, within the 8 KiB that clients accept
_log = logging.getLogger("fractile.server")


class _AbandonedError(Exception):
    """The caller has cancelled, or its deadline has passed."""


class Server:
    """It listens on loopback from the moment it is made. Port 0 takes any free port."""

    def __init__(self, port: int) -> None:
        # With port reuse, a second server on the same port would take half the calls in silence.
        options = [("grpc.so_reuseport", 0), ("grpc.max_receive_message_length", MAX_MESSAGE_BYTES)]
        self._threads = ThreadPoolExecutor(MAX_CALLS, thread_name_prefix="fractile-call")
        self._grpc = grpc.server(self._threads, options=options, maximum_concurrent_rpcs=MAX_CALLS)
        self._health = health.HealthServicer()
        service_pb2_grpc.add_AnalysisServiceServicer_to_server(_Analyses(), self._grpc)
        store_pb2_grpc.add_StoreServiceServicer_to_server(_Saved(), self._grpc)
        health_pb2_grpc.add_HealthServicer_to_server(self._health, self._grpc)
        reflection.enable_server_reflection([*_SERVICES, health.SERVICE_NAME, reflection.SERVICE_NAME], self._grpc)
        try:
            self.address = f"127.0.0.1:{self._grpc.add_insecure_port(f'127.0.0.1:{port}')}"
        except RuntimeError:
            raise ServerError(f"cannot listen on port {port}; is it in use? Choose another with --port") from None
        for service in _SERVICES:
            self._health.set(service, health_pb2.HealthCheckResponse.SERVING)
        self._grpc.start()

    def stop(self, grace: float = 0) -> None:
        """Refuse new calls, and cancel those that still run after `grace` seconds."""
        self._health.enter_graceful_shutdown()
        self._grpc.stop(grace).wait()
        self._threads.shutdown()


class _Analyses(service_pb2_grpc.AnalysisServiceServicer):
    def Analyze(self, request: service_pb2.AnalyzeRequest, call: grpc.ServicerContext) -> service_pb2.AnalyzeResponse:
        with answering(call):
            return service_pb2.AnalyzeResponse(result=analyze(request.study, _context(call)))

    def StreamDraws(
        self, request: service_pb2.StreamDrawsRequest, call: grpc.ServicerContext
    ) -> Iterator[service_pb2.StreamDrawsResponse]:
        with answering(call):
            yield from stream_draws(request.study, _context(call))

    def ListModels(self, request: object, call: grpc.ServicerContext) -> service_pb2.ListModelsResponse:
        with answering(call):
            return service_pb2.ListModelsResponse(models=list_models())

    def GetModel(
        self, request: service_pb2.GetModelRequest, call: grpc.ServicerContext
    ) -> service_pb2.GetModelResponse:
        with answering(call, grpc.StatusCode.NOT_FOUND):
            return service_pb2.GetModelResponse(model=describe_model(request.name))


class _Saved(store_pb2_grpc.StoreServiceServicer):
    def ListResults(
        self, request: store_pb2.ListResultsRequest, call: grpc.ServicerContext
    ) -> store_pb2.ListResultsResponse:
        with answering(call), at("page_token"):
            size = min(request.page_size or MAX_PAGE, MAX_PAGE)
            found = page(request.page_token, size + 1)
            token = f"{found[size - 1].name}@{found[size - 1].version}" if len(found) > size else ""
            return store_pb2.ListResultsResponse(results=found[:size], next_page_token=token)

    def GetResult(self, request: store_pb2.GetResultRequest, call: grpc.ServicerContext) -> store_pb2.GetResultResponse:
        with answering(call, grpc.StatusCode.NOT_FOUND):
            if request.study:
                return store_pb2.GetResultResponse(study=Store().study(request.reference))
            return store_pb2.GetResultResponse(result=Store().get(request.reference).message)

    def DeleteResult(
        self, request: store_pb2.DeleteResultRequest, call: grpc.ServicerContext
    ) -> store_pb2.DeleteResultResponse:
        with answering(call, grpc.StatusCode.NOT_FOUND):
            deleted = Store().delete(request.reference, all_versions=request.all_versions)
            return store_pb2.DeleteResultResponse(references=deleted)


def _context(call: grpc.ServicerContext) -> Context:
    def watch(done: int, total: int) -> None:
        if not call.is_active():
            raise _AbandonedError

    return Context(Engine(watch))


@contextmanager
def answering(
    call: grpc.ServicerContext, refused: grpc.StatusCode = grpc.StatusCode.INVALID_ARGUMENT
) -> Iterator[None]:
    """Turn whatever the block raises into a status."""
    try:
        yield
    except StudyError as error:
        call.abort_with_status(rpc_status.to_status(_status(error, refused)))
    except _AbandonedError:
        call.abort(grpc.StatusCode.CANCELLED, "the call was cancelled, or its deadline passed")
    except StoreError as error:
        call.abort(grpc.StatusCode.FAILED_PRECONDITION, shorten(str(error), 600))
    except Exception:
        _log.exception("a call failed")
        call.abort(grpc.StatusCode.INTERNAL, "Fractile failed on this request; the server's log has the cause")


def _status(error: StudyError, code: grpc.StatusCode) -> Any:
    details = error_details_pb2.BadRequest()
    for violation in error.violations:
        details.field_violations.add(
            field=shorten(violation.field, 200), description=shorten(violation.description, 600)
        )
        if details.ByteSize() > _MAX_DETAIL_BYTES:
            del details.field_violations[-1]
            break
    summary = "; ".join(map(str, error.violations)).encode()[:600].decode(errors="ignore")
    status = status_pb2.Status(code=code.value[0], message=summary)
    status.details.add().Pack(details)
    return status
