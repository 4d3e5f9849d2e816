-- The day's current schedule, if it has one. `origin` is the run that worked its routes out.
select run_id, now_minute, coalesce(copy_of, run_id) as origin
from store.schedules
where date = $date and superseded_by is null
