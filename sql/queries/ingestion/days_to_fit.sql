-- The days of the run's requests. A new fleet must also fit those from the last scheduled day on.
select min(date) as first, max(date) as last
from store.requests
where
    superseded_by is null
    and exists (from store.couriers where superseded_by is null)
    and (
        load_id in (select load_id from store.loads where run_id = $run_id)
        or ($is_new_fleet and date >= coalesce((select max(date) from store.schedules), date))
    )
