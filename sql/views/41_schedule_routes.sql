-- One row per scheduled day and courier working that day, idle ones included.
select
    date, -- The day.
    routes.courier_id, -- The courier.
    routes.stops, -- Requests served.
    {moment routes.start_minute} as start, -- When the courier leaves the depot, in local time.
    {moment routes.return_minute} as "return", -- When the courier is back.
    routes.drive_minutes, -- Driving, the way home included.
    routes.wait_minutes, -- Waiting for windows to open.
    routes.late_minutes, -- Lateness, summed over the stops.
    routes.return_minute - routes.start_minute as duty_minutes, -- Return minus start; time at the depot before that is no duty.
    routes.load, -- Demand, summed over the stops.
    {moment routes.break_start_minute} as break_start, -- When the break starts; after an early return, or before a late start.
    {moment routes.break_start_minute + routes.break_minutes} as break_end, -- When it ends.
    routes.overtime_probability, -- The chance of a return after the shift's end, given the unknown service times.
    routes.depot_lat, -- Latitude of the depot.
    routes.depot_lon, -- Longitude of the depot.
    run_id, -- The run that scheduled it.
    schedules.superseded_by is null as is_current -- False once the day is scheduled again.
from store.schedule_routes as routes
inner join store.schedules using (run_id, date)
