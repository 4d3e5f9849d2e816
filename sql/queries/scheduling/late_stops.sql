-- Those of $run_id or, if that is null, of the last routed day and of the days from today on.
select date, request_id, courier_id, late_minutes, late_cause
from schedule_stops
where
    late_minutes > 0.00001
    and coalesce(
        run_id = $run_id,
        date >= least(current_date, (select max(date) from store.schedules where superseded_by is null))
    )
order by date, round(late_minutes) desc, request_id
