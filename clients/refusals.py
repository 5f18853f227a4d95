"""A failed call as the error that the same input raises in-process, or else as a `ServerError`."""

import re

import grpc

from taktline.clients.errors import ServerError
from taktline.model.errors import Fault, InputError, TaktlineError
from taktline.model.validation import validate
from taktline.server.address import Address
from taktline.server.bad_request import faults_of
from taktline.v1.line_pb2 import Line

_CAUSES = {
    grpc.StatusCode.UNAVAILABLE: "cannot be reached, or went away. Is it running?",
    grpc.StatusCode.DEADLINE_EXCEEDED: "did not answer in time.",
    grpc.StatusCode.UNIMPLEMENTED: "does not offer this call. Is it a Taktline server?",
    grpc.StatusCode.CANCELLED: "was cut off before it answered.",
    grpc.StatusCode.UNKNOWN: "failed.",
    grpc.StatusCode.INTERNAL: "failed.",
}


def translate(error: grpc.RpcError, address: Address, line: Line) -> TaktlineError:
    code = error.code()
    faults, complete = faults_of(error)
    if code is not grpc.StatusCode.INVALID_ARGUMENT or not faults:
        cause = _CAUSES.get(code, "refused the call.")
        message = f"the server at {address} {cause} ({code.name}: {error.details()})"
        return ServerError(message, code.name)

    if not complete:
        # What had no room in the status can be found here just as well.
        try:
            validate(line)
        except InputError as found:
            others = [fault for fault in faults[:-1] if not fault.place.startswith("line")]
            return InputError([*map(_as_in_process, others), *found.faults])
    return InputError(map(_as_in_process, faults))


def _as_in_process(fault: Fault) -> Fault:
    return Fault(re.sub(r"^(line|options)(\.|$)", "", fault.place), fault.message)
