-- One row per served request.
select
    stops.date, -- The day.
    stops.courier_id, -- The courier.
    stops.sequence, -- The position in the route, from 1.
    requests.request_id, -- The request.
    requests.customer_id, -- The customer.
    {moment stops.arrival_minute} as arrival, -- When the courier arrives, in local time.
    {moment stops.start_minute} as service_start, -- When service starts.
    {moment stops.departure_minute} as departure, -- When the courier leaves.
    stops.drive_minutes, -- The leg that leads here.
    stops.wait_minutes, -- Waiting for a window to open.
    stops.late_minutes, -- How long after the latest start service starts.
    stops.on_time_probability, -- The chance of starting by the last window's end, given the uncertain service and driving times.
    {moment stops.promised_from_minute} as promised_from, -- With the chance schedule.on_time, service starts after this ...
    {moment stops.promised_until_minute} as promised_until, -- ... and before this.
    requests.earliest, -- The first window's start.
    requests.latest, -- The first window's end.
    requests.demand, -- The request's load.
    requests.lat, -- Latitude in degrees.
    requests.lon, -- Longitude in degrees.
    requests.extra, -- The request's other columns, as JSON.
    stops.run_id, -- The run that scheduled it.
    schedules.superseded_by is null as is_current, -- False once the day is scheduled again.
    stops.trip, -- The trip from the depot, from 1.
    stops.load_after, -- On board on leaving, in the unit of capacity; null on a trip with an erased customer.
    {named stops.loads_after} as loads_after, -- The other kinds of load on board then, by name.
    requests.pickup, -- Load that is collected here, in the unit of demand.
    requests.load_kind, -- What demand and pickup count, such as kg, if the header said.
    requests.demands, -- The other kinds of load to deliver, by name.
    requests.pickups, -- The other kinds of load to collect, by name.
    requests.pair, -- Shared with the stop that this one's goods go to, or come from.
    requests.further_windows, -- The windows besides that from earliest to latest.
    stops.kilometres, -- The leg that leads here; null where it is not known.
    stops.is_fixed, -- True if it was done or under way at the day's as_of.
    stops.late_cause, -- Why it is late, as listed above; null if it is on time.
    stops.estimated_demands[''] as estimated_demand, -- The delivery that was planned for, if the request gave no quantity; in the unit of capacity.
    stops.estimated_pickups[''] as estimated_pickup, -- The same for its pick-up.
    {named stops.estimated_demands} as estimated_demands, -- The other kinds of load that were estimated, by name.
    {named stops.estimated_pickups} as estimated_pickups, -- The same for its pick-up.
    stops.promise_changed_by is not null as is_promise_changed, -- True once it has left a range that was published for it.
    requests.name, -- The customer's name.
    requests.address, -- The address, in one line.
    requests.phone -- The numbers to call, separated by commas.
from store.schedule_stops as stops
inner join store.schedules using (run_id, date)
inner join internal.requests using (date, load_id, line)
