-- The current requests that were placed elsewhere by one of $addresses. Those that have been driven
-- are to stay; the last scheduled day counts as still to come.
select
    *,
    not ({no_results})
        or (
            date < least($today, (select max(date) from store.schedules where superseded_by is null))
            and date in (select date from store.schedules where superseded_by is null)
        ) as is_driven
from store.requests
where superseded_by is null and list_contains($addresses, placed_address) and (lat, lon) <> ($lat, $lon)
order by date, request_id
