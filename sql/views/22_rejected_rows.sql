-- One row per row of an input file that was refused, or is not to be routed.
with latest_loads as (
    select max(load_id) as load_id from store.loads where undone_by is null group by kind, sha256
)

select
    loads.file, -- The file.
    rejected_rows.line, -- The line on which the row starts; in Parquet, the row's number.
    rejected_rows.reason, -- What is wrong, and what is expected.
    rejected_rows.row_as_read, -- Its cells under their headers, as JSON.
    loads.kind, -- The kind of its load, such as requests.
    loads.run_id, -- The run that read it.
    loads.load_id in (from latest_loads) and {no_later_row} as is_current, -- False once a later row has replaced it, the same file is read again, or its load is undone.
    rejected_rows.code, -- Its first fault, for programs: such as unreadable, missing, unplaced or not_routed.
    rejected_rows.date -- The row's own day, if it has one that could be read.
from store.rejected_rows
inner join store.loads using (load_id)
