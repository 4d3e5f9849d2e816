-- One row per served request.
select
    stops.date, -- The day.
    stops.courier_id, -- The courier.
    stops.sequence, -- The position in the route, from 1.
    requests.request_id, -- The request.
    requests.customer_id, -- The customer.
    stops.date + {span stops.arrival_minute} as arrival, -- When the courier arrives, in local time.
    stops.date + {span stops.start_minute} as service_start, -- When service starts.
    stops.date + {span stops.departure_minute} as departure, -- When the courier leaves.
    stops.drive_minutes, -- The leg that leads here.
    stops.start_minute - stops.arrival_minute as wait_minutes, -- Waiting for the window to open.
    stops.late_minutes, -- How long after the latest start service starts.
    requests.earliest, -- The window's start.
    requests.latest, -- The window's end.
    requests.demand, -- The request's load.
    requests.lat, -- Latitude in degrees.
    requests.lon, -- Longitude in degrees.
    requests.extra, -- The request's other columns, as JSON.
    stops.run_id, -- The run that scheduled it.
    schedules.superseded_by is null as is_current -- False once the day is scheduled again.
from store.schedule_stops as stops
inner join store.schedules using (run_id, date)
inner join store.requests using (load_id, line)
