-- One row per file loaded.
select
    load_id, -- Counts up from 1.
    run_id, -- The run that loaded it.
    kind, -- requests or couriers.
    file, -- Its path when it was read.
    sha256, -- The hash of its bytes.
    rows_read, -- Loaded plus repeated plus rejected.
    rows_loaded, -- Rows accepted.
    rows_repeated, -- Exact copies of an earlier row of the file.
    rows_rejected -- Rows in rejected_rows.
from store.loads
