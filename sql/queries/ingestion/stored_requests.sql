-- The requests on the dates in `dates`, with times as minutes: the current ones, and those that rvrp cancel
-- took out and no file has brought back.
with cancellations as (
    select listings.load_id as superseded_by, date, request_id, listings.load_id as cancelled_by
    from store.listings
    inner join store.loads using (load_id)
    where kind = 'cancellation' and undone_by is null and not exists (
        from store.requests as later
        semi join (from store.loads where undone_by is null) using (load_id)
        where (later.date, later.request_id) = (listings.date, listings.request_id) and later.load_id > listings.load_id
    )
)

select
    requests.* exclude (superseded_by) replace (
        epoch(earliest) / 60 as earliest,
        epoch(latest) / 60 as latest,
        epoch(served_at) / 60 as served_at,
        epoch(ready_at) / 60 as ready_at,
        [{earliest: epoch(w.earliest) / 60, latest: epoch(w.latest) / 60} for w in further_windows] as further_windows,
        map_entries(demands) as demands,
        map_entries(pickups) as pickups,
        map_entries(served_demands) as served_demands,
        map_entries(served_pickups) as served_pickups,
        extra::varchar as extra
    ),
    cancelled_by,
    loads.sha256 = $sha256 as is_of_this_file,
    requests.date in (select date from store.schedules where superseded_by is null) as is_scheduled
from store.requests
inner join store.loads using (load_id)
left join cancellations using (superseded_by, date, request_id)
where (superseded_by is null or (cancelled_by is not null and carried_from is null)) and date in (from dates)
order by date, cancelled_by nulls first, request_id
