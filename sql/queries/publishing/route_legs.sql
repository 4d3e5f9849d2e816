select date, courier_id, leg, lons, lats
from store.schedule_legs
semi join (from store.schedules where superseded_by is null) using (run_id, date)
where date between $first and $last
order by date, courier_id, leg
