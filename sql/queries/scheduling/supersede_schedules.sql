-- Puts the routes of $run_id in force for $date, and marks the stops that leave their promised ranges. If it
-- $keeps the routes, the other stops keep their ranges, which stretch only within their round minutes.
with promised as (
    select
        request_id,
        promised_from_minute,
        promised_until_minute,
        promise_changed_by,
        {told_from promised_from_minute} as first,
        {told_until promised_until_minute} as last
    from store.schedule_stops
    semi join (from store.schedules where superseded_by is null and run_id <> $run_id) using (run_id, date)
    inner join store.requests using (date, load_id, line)
    where date = $date
),

compared as (
    select
        load_id,
        line,
        promised.*,
        start_minute not between first - 1e-6 and last + 1e-6 as leaves_range,
        $keeps and not leaves_range and promised.promised_from_minute <> promised.promised_until_minute as holds
    from store.schedule_stops
    inner join store.requests using (date, load_id, line)
    inner join promised using (request_id)
    where run_id = $run_id and date = $date
)

update store.schedule_stops as stops
set
    promise_changed_by = if(leaves_range, $run_id, compared.promise_changed_by),
    promised_from_minute = if(holds, least(compared.promised_from_minute, start_minute), stops.promised_from_minute),
    promised_until_minute = if(holds, greatest(compared.promised_until_minute, least(start_minute, last - 1e-4)), stops.promised_until_minute)
from compared
where stops.run_id = $run_id and stops.date = $date and (stops.load_id, stops.line) = (compared.load_id, compared.line);

update store.schedules set superseded_by = $run_id
where superseded_by is null and date = $date and run_id <> $run_id
