"""The forms that the page sends, and their validation."""

from datetime import date, time
from typing import Annotated, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request

from rvrp.tasks.dispatching.edit_session import Move

MOST_FORM_BYTES = 100_000
MOST_UPLOAD_BYTES = 20_000_000


def _local(moment: time) -> time:
    if moment.tzinfo:
        raise ValueError("give the depot's time, with no zone")
    return moment


Date = Annotated[date, Field(ge=date(1900, 1, 1), le=date(2200, 12, 31))]
Time = Annotated[time, AfterValidator(_local)]
Serial = Annotated[int, Field(gt=0, lt=2**31)]


class Form(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Showing(Form):
    day: Date | None = None


class OfDay(Form):
    day: Date


class Seen(OfDay):
    """The day and the revision that the page shows, and the time if the day is under way."""

    revision: str
    now: Time | None = None


class OfStop(Seen):
    request_id: str


class Moving(OfStop):
    to: str
    after: str | None = None
    first: bool = False

    @property
    def move(self) -> Move:
        return Move(self.request_id, self.to, self.after, self.first)


class OfCourier(Seen):
    courier_id: str


class OfLoad(Seen):
    load_id: Serial


class Undoing(Showing):
    revision: str
    now: Time | None = None
    load_id: Serial


class Comparing(Form):
    plan_id: Serial | None = None


class OfPlan(Showing):
    revision: str
    plan_id: Serial


class Assigning(OfPlan):
    customer_id: str
    to: str | None = None
    dry_run: bool = False
    release: bool = False


class Routing(Seen):
    keep: bool


class Placing(Seen):
    address: str
    lat: float
    lon: float


class Upload(Seen):
    name: str
    replace: bool = False


_F = TypeVar("_F", bound=Form)


async def read_form(request: Request, form: type[_F]) -> _F:
    """Read a form from the body, or from the URL if the body is empty or is a file."""
    try:
        if request.method == "POST" and form is not Upload:
            return form.model_validate_json(await read_body(request, MOST_FORM_BYTES), strict=True)
        return form.model_validate({k: v for k, v in request.query_params.items() if k != "token"})
    except ValidationError as error:
        first = error.errors()[0]
        fault = ": ".join([*map(str, first["loc"]), first["msg"]])
        raise HTTPException(400, f"The request is malformed ({fault}). Reload the page.") from None


async def read_body(request: Request, most: int) -> bytes:
    """Read a body up to a size limit. Bytes are counted, since a length need not be declared."""
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > most:
                raise HTTPException(413, too_large(most))
    except ClientDisconnect:
        raise HTTPException(400, "The request was cut off.") from None
    return bytes(body)


def too_large(most: int) -> str:
    return (
        f"The board takes at most {most / 1e6:g} MB here, so nothing was changed. Load a larger "
        "file with: rvrp ingest FILE"
    )
