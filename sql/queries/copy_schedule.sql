-- Gives $run_id the schedule of the day that run $replacer replaced, if there was one.
insert into store.schedules
select * replace ($run_id as run_id, null as superseded_by, coalesce(copy_of, run_id) as copy_of)
from store.schedules
where date = $date and superseded_by = $replacer
