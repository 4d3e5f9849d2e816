-- The load's current requests that are not on one of the dates in `dates`.
select date, request_id
from store.requests
where superseded_by is null and load_id = $load_id and date not in (from dates)
order by date, request_id
