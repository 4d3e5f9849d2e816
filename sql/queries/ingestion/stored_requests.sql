-- The current requests on the dates in `dates`, with times as minutes.
select
    requests.* exclude (superseded_by) replace (
        epoch(earliest) / 60 as earliest,
        epoch(latest) / 60 as latest,
        epoch(served_at) / 60 as served_at,
        epoch(ready_at) / 60 as ready_at,
        [{earliest: epoch(w.earliest) / 60, latest: epoch(w.latest) / 60} for w in further_windows] as further_windows,
        map_entries(demands) as demands,
        map_entries(pickups) as pickups,
        extra::varchar as extra
    ),
    loads.sha256 = $sha256 as is_of_this_file,
    requests.date in (select date from store.schedules where superseded_by is null) as is_scheduled
from store.requests
inner join store.loads using (load_id)
where superseded_by is null and date in (from dates)
order by date, request_id
