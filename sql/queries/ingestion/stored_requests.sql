-- The requests on the dates in `dates`: the current ones, and those that rvrp cancel took out and no file
-- has brought back. Their other columns lack the headers in $read, which are now read as ours.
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
    requests.* replace (
        nullif(json_merge_patch(coalesce(extra, '{}'), $read::json), '{}') as extra,
        coalesce(given_line, line) as given_line
    ),
    cancelled_by,
    loads.sha256 = $sha256 as is_of_this_file,
    requests.date in (select date from store.schedules where superseded_by is null) as is_scheduled
from store.requests
inner join store.loads using (load_id)
left join cancellations using (superseded_by, date, request_id)
where (superseded_by is null or (cancelled_by is not null and carried_from is null)) and date in (from dates)
order by date, cancelled_by nulls first, request_id
