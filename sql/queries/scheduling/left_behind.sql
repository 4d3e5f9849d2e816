-- The requests of scheduled days that are in no route, and that no result says were served.
select requests.*
from store.requests
semi join (from store.schedules where superseded_by is null) using (date)
anti join schedule_stops using (date, request_id)
where superseded_by is null and {no_results}
