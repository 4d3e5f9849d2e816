-- One row per call at the depot between two trips.
select
    date, -- The day.
    reloads.courier_id, -- The courier.
    reloads.trip, -- The trip that it begins, from 2.
    {moment reloads.arrival_minute} as arrival, -- When the courier is back at the depot, in local time.
    {moment reloads.start_minute} as loading_start, -- When loading starts.
    {moment reloads.departure_minute} as departure, -- When the courier leaves again.
    reloads.drive_minutes, -- The leg that leads here.
    reloads.wait_minutes, -- Waiting for the trip's goods to be ready.
    reloads.load_after, -- On board on leaving, in the unit of capacity; null on a trip with an erased customer.
    {named reloads.loads_after} as loads_after, -- The other kinds of load on board then, by name.
    run_id, -- The run that scheduled it.
    schedules.superseded_by is null as is_current -- False once the day is scheduled again.
from store.schedule_reloads as reloads
inner join store.schedules using (run_id, date)
