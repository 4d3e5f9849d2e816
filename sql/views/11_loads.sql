-- One row per file loaded, and per change that a command made.
select
    load_id, -- Counts up from 1.
    run_id, -- The run that loaded it.
    kind, -- requests, couriers, rota, customers or depots; or cancellation, carry-over, correction, erasure, move, release, absence, adoption or assignment.
    file, -- Its path when it was read, or what made the change.
    sha256, -- The hash of its bytes.
    rows_read, -- Loaded plus repeated plus rejected.
    rows_loaded, -- Rows accepted.
    rows_repeated, -- Exact copies of an earlier row of the file.
    rows_rejected, -- Rows in rejected_rows.
    undone_by -- The run that took it back.
from store.loads
