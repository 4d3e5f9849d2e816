-- The current requests on the dates in `dates`, with times as minutes.
select
    requests.* exclude (superseded_by) replace (
        epoch(earliest) / 60 as earliest,
        epoch(latest) / 60 as latest,
        epoch(served_at) / 60 as served_at,
        extra::varchar as extra
    ),
    loads.sha256 = $sha256 as is_of_this_file,
    requests.date in (select date from store.schedules where superseded_by is null) as is_scheduled
from store.requests
inner join store.loads using (load_id)
where superseded_by is null and date in (from dates)
order by date, request_id
