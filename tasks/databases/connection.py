"""Working in a database of the firm's, with errors that never show its password."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import sqlalchemy as sa
import tenacity
from sqlalchemy import exc

from rvrp import InputError, TransientError

_R = TypeVar("_R")
TRIES, BACKOFF_SECONDS = 3, 0.5
# SQLite also calls a mistake in a query operational. Only these of its faults may pass.
_SQLITE_TRANSIENT = (
    "SQLITE_BUSY",
    "SQLITE_LOCKED",
    "SQLITE_CANTOPEN",
    "SQLITE_FULL",
    "SQLITE_IOERR",
)


def in_transaction(
    setting: str, address: str, root: Path, work: Callable[[sa.Connection], _R], *, writes: bool
) -> _R:
    """Do the work whole or not at all. If the connection drops, it starts again."""
    engine = _engine(setting, address, root, writes)

    def once() -> _R:
        try:
            with engine.connect() as connection:
                result = work(connection)
                if writes:
                    connection.commit()
                return result
        except exc.SQLAlchemyError as error:
            failure = _worded(setting, engine.url, error)
        raise failure  # out here, so that no traceback holds the driver's error

    return tenacity.Retrying(
        retry=tenacity.retry_if_exception_type(TransientError),
        stop=tenacity.stop_after_attempt(TRIES),
        wait=tenacity.wait_exponential(BACKOFF_SECONDS),
        reraise=True,
    )(once)


def _engine(setting: str, address: str, root: Path, writes: bool) -> sa.Engine:
    try:
        url = sa.make_url(address)
    except (exc.ArgumentError, ValueError):
        url = sa.URL.create("")
    if not url.drivername or "@" in f"{url.host}{url.database if url.host else ''}":
        raise InputError(
            f"{setting} should be like postgresql://name:password@host/database or "
            "sqlite:///file.db, with %40 for an @ and %2F for a / in a password."
        )
    options: dict[str, object] = {}
    if url.drivername in ("postgres", "postgresql"):
        url = url.set(drivername="postgresql+psycopg")
    if url.drivername.startswith("postgresql+psycopg"):
        url = url.update_query_dict({"connect_timeout": "10"} | dict(url.query))
        if not writes:  # so that all queries see one state
            options = {"isolation_level": "REPEATABLE READ", "postgresql_readonly": True}
    if url.get_backend_name() == "sqlite" and url.database and "uri" not in url.query:
        path, mode = root / url.database, "rwc" if writes else "ro"
        if not (writes or path.exists()):
            raise InputError(f"{setting} names {path}, which does not exist.")
        url = url.set(database=path.as_uri()).update_query_dict({"uri": "true", "mode": mode})
    try:
        return sa.create_engine(
            url, poolclass=sa.NullPool, hide_parameters=True, execution_options=options
        )
    except ImportError as error:
        package = "'./[postgres]'" if error.name == "psycopg" else error.name
        raise InputError(
            f"{setting} needs the driver {error.name}. Install it: pip install {package}"
        ) from None
    except exc.ArgumentError:
        raise InputError(
            f"{setting} asks for {url.drivername}, for which SQLAlchemy has no driver here. Check "
            "the name, or install that database's dialect."
        ) from None


def _worded(setting: str, url: sa.URL, error: exc.SQLAlchemyError) -> InputError | TransientError:
    cause = getattr(error, "orig", None) or error
    text = next(iter(str(cause).splitlines()), type(cause).__name__)  # later lines quote the data
    keyed = (own for key, own in url.query.items() if key.lower().startswith(("pass", "pwd")))
    for secret in filter(None, (url.password, *keyed)):
        text = text.replace(str(secret), "***")
    of_sqlite = getattr(cause, "sqlite_errorname", None)
    is_operational = isinstance(error, exc.OperationalError | exc.InterfaceError)
    if is_operational and (of_sqlite is None or of_sqlite.startswith(_SQLITE_TRANSIENT)):
        return TransientError(f"The database at {setting} failed: {text}")
    return InputError(f"The database at {setting} refused: {text}")
