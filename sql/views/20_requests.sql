-- One row per accepted request, with what it takes from its customer.
select
    requests.date, -- The day of service.
    requests.request_id, -- With date, the request's key.
    requests.customer_id, -- The customer.
    requests.lat, -- Latitude in degrees.
    requests.lon, -- Longitude in degrees.
    requests.earliest, -- Service starts no earlier than this.
    requests.latest, -- Starting after this is lateness.
    requests.service_minutes, -- Time at the stop; null where it is not known.
    requests.demand, -- Load, in the unit of the couriers' capacity.
    requests.priority, -- Higher is more important.
    requests.pinned_to, -- The courier who must serve it.
    requests.skills, -- What its courier must be able to do.
    requests.served_by, -- The courier who really served it.
    requests.served_order, -- Its place in that courier's real route.
    requests.served_at, -- When its service really started.
    requests.extra, -- The file's other columns, as JSON.
    loads.file, -- The file that it came from.
    requests.file_line as line, -- Its line in that file.
    loads.run_id, -- The run that loaded it.
    requests.carried_from, -- The day that left it unserved, if it was carried over.
    requests.pickup, -- Load that is collected here, in the unit of demand.
    requests.load_kind, -- What demand and pickup count, such as kg, if the header said.
    requests.demands, -- The other kinds of load to deliver, by name.
    requests.pickups, -- The other kinds of load to collect, by name.
    requests.pair, -- Shared with the request that this one's goods go to, or come from.
    requests.ready_at, -- Its goods are not loaded before this.
    requests.further_windows, -- The windows besides that from earliest to latest.
    requests.placed_address, -- The address by which it was placed, as in addresses; null if its row had coordinates.
    requests.superseded_by is null as is_current, -- False once replaced or cancelled.
    requests.served_demand, -- What was really delivered, in the unit of demand.
    requests.served_pickup, -- What was really collected, in that unit.
    requests.served_demands, -- What was really delivered of other kinds than load_kind, by name.
    requests.served_pickups, -- What was really collected of those.
    requests.name, -- The customer's name.
    requests.address, -- The address, in one line.
    requests.phone -- The numbers to call, separated by commas.
from internal.requests
inner join store.loads using (load_id)
