-- The published stops of those routes for which any real start came in afterwards. A real start is taken
-- on the day that brings it nearest to the planned one.
select
    date,
    courier_id,
    routes.start_minute as departure,
    stops.trip,
    planned.request_id,
    if(latest.planned_load_id is not null, stops.start_minute + (epoch(latest.served_at) / 60 - stops.start_minute + 3600) % 1440 - 720, null) as start
from store.schedule_stops as stops
semi join (from store.schedules where superseded_by is null and clock_change_minute is null) using (run_id, date)
inner join store.schedule_routes as routes using (run_id, date, courier_id)
inner join internal.requests as planned using (date, load_id, line)
inner join (from internal.requests where superseded_by is null) as latest using (date, request_id)
where date between $first and $last
qualify count(start) over (partition by date, courier_id) > 0
order by date, courier_id, sequence
