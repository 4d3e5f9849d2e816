-- One row per refused row of an input file.
with latest_loads as (
    select max(load_id) as load_id from store.loads group by kind, sha256
)

select
    loads.file, -- The file.
    rejected_rows.line, -- The line on which the row starts; in Parquet, the row's number.
    rejected_rows.reason, -- What is wrong, and what is expected.
    rejected_rows.row_as_read, -- Its cells under their headers, as JSON.
    loads.kind, -- requests or couriers.
    loads.run_id, -- The run that read it.
    loads.load_id in (from latest_loads) as is_current -- False once the same file is read again.
from store.rejected_rows
inner join store.loads using (load_id)
