-- The files that speak of $date, the last file of orders, and the fleet's: each at its last reading.
with standing as (
    from store.loads where undone_by is null and kind in ('requests', 'couriers', 'rota', 'customers')
),

concerned as (
    select load_id from store.requests where date = $date
    union
    select load_id from store.rejected_rows where date = $date
    union
    select load_id from store.listings where date = $date
    union
    select load_id from standing where reading::json ->> 'date' = $date::varchar
    union
    select max(load_id) from standing group by kind
)

select load_id, run_id, kind, file, sha256, reading::json ->> 'date' as date
from standing
where load_id in (select max(load_id) from standing group by kind, sha256) and load_id in (from concerned)
