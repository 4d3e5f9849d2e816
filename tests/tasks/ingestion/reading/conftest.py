from datetime import date

import pytest

from rvrp.tasks.ingestion.load_summary import reading_warnings
from rvrp.tasks.ingestion.schemas import REQUESTS
from rvrp.tasks.ingestion.validate_rows import validate_file
from rvrp.tasks.workspace.settings import Settings


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Judges a file without a warehouse. Its `warnings` are all that the reading gives."""
    path = tmp_path_factory.mktemp("reading") / "orders"

    def read(content, layout=REQUESTS, timezone="", day=date(2026, 1, 5), around=None, **ingest):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        settings = Settings(ingest=ingest, timezone=timezone)
        validated = validate_file(path, layout, settings, day, around)
        validated.warnings[:] = list(reading_warnings(validated, settings.ingest))
        return validated

    return read
