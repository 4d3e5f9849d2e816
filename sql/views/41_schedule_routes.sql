-- One row per scheduled day and courier working that day, idle ones included.
select
    date, -- The day.
    routes.courier_id, -- The courier.
    routes.stops, -- Requests served.
    {moment routes.start_minute} as start, -- When the courier leaves the depot, in local time.
    {moment routes.return_minute} as "return", -- When the courier is back, or at the route's other end.
    routes.drive_minutes, -- Driving, the way home included.
    routes.wait_minutes, -- Waiting for windows to open, and for goods at a reload.
    routes.late_minutes, -- Lateness, summed over the stops.
    routes.return_minute - routes.start_minute as duty_minutes, -- Return minus start; time at the depot before that is no duty.
    routes.load, -- Demand, summed over the stops, with any estimates.
    {moment routes.break_start_minute} as break_start, -- When the break starts; after an early return, or before a late start.
    {moment routes.break_start_minute + routes.break_minutes} as break_end, -- When it ends.
    routes.overtime_probability, -- The chance of a return after the shift's end, given the uncertain service and driving times.
    routes.depot_lat, -- Latitude of the depot.
    routes.depot_lon, -- Longitude of the depot.
    run_id, -- The run that scheduled it.
    schedules.superseded_by is null as is_current, -- False once the day is scheduled again.
    routes.kilometres, -- Driven, to the route's end; null where it is not known.
    routes.cost, -- By the courier's fixed_cost, cost_per_km and cost_per_hour; null if no courier has any.
    routes.trips, -- Trips from the depot; 0 for an idle courier.
    routes."returns", -- False if the route ends at its last stop.
    routes.end_lat, -- Latitude of the route's end; null if that is its last stop.
    routes.end_lon, -- Longitude of the route's end.
    routes.first_loads[''] as first_load, -- On board on leaving for the first trip, in the unit of capacity.
    {named routes.first_loads} as first_loads, -- The other kinds of load on board then, by name.
    routes.peak_loads[''] as peak_load, -- The most on board at any time, in the unit of capacity.
    {named routes.peak_loads} as peak_loads, -- The most of each other kind, by name.
    routes.load_kind, -- What capacity counts, such as kg, if the header said.
    routes.expected_load, -- The mean of the most on board, on the fullest trip; null if a load is unknown and has no estimate.
    routes.overload_probability, -- The chance that a trip's real load does not fit; null like expected_load, or with no capacity.
    schedules.has_rough_times, -- True if its times rest on straight lines that no results have corrected.
    routes.vehicle -- The courier's vehicle on that day, if its row named one.
from store.schedule_routes as routes
inner join store.schedules using (run_id, date)
