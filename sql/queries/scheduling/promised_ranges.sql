-- The range of each stop of the day's current routes, as its notice gives it.
select request_id, {told_from promised_from_minute} as first, {told_until promised_until_minute} as last
from store.schedule_stops
semi join (from store.schedules where superseded_by is null) using (run_id, date)
inner join store.requests using (date, load_id, line)
where date = $date
