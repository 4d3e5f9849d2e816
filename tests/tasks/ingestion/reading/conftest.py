from datetime import date

import pytest

from rvrp.tasks.ingestion.load_summary import reading_warnings
from rvrp.tasks.ingestion.schemas import REQUESTS
from rvrp.tasks.ingestion.validate_rows import judge
from rvrp.tasks.workspace.settings import Settings


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Judges a file without a warehouse. Its `warnings` are all that the reading gives."""
    path = tmp_path_factory.mktemp("reading") / "orders"

    def read(content, layout=REQUESTS, timezone="", day=date(2026, 1, 5), around=None, **ingest):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        settings = Settings(ingest=ingest, timezone=timezone)
        judged = judge(path, layout, settings, day, around)
        judged.warnings[:] = list(reading_warnings(judged, settings.ingest))
        return judged

    return read
