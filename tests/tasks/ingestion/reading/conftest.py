from dataclasses import replace
from datetime import date

import pytest

from rvrp.tasks.ingestion.context import Context
from rvrp.tasks.ingestion.headers import chosen_table
from rvrp.tasks.ingestion.load_summary import summary_of
from rvrp.tasks.ingestion.read_batch import read_batch
from rvrp.tasks.ingestion.reading.table import read_tables
from rvrp.tasks.ingestion.schemas import REQUESTS
from rvrp.tasks.workspace.settings import Settings


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Judges a file without a warehouse. Its `warnings` are all findings that are no mere notes."""
    path = tmp_path_factory.mktemp("reading") / "orders"

    def read(content, schema=REQUESTS, timezone="", day=date(2026, 1, 5), around=None, **ingest):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        settings = Settings(ingest=ingest, timezone=timezone)
        table = chosen_table(read_tables(path, settings.ingest), schema, settings.ingest)
        batch = read_batch(table, schema, settings, replace(around or Context(), day=day))
        batch.warnings = [f for f in summary_of(batch).found if f.severity != "note"]
        return batch

    return read
