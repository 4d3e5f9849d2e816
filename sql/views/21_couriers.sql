-- One row per courier, or several if its weekdays or single days differ in their hours or rules.
select
    couriers.courier_id, -- The courier.
    couriers.depot_lat, -- Latitude of the depot in degrees.
    couriers.depot_lon, -- Longitude of the depot in degrees.
    couriers.shift_start, -- The earliest that the courier leaves the depot.
    couriers.shift_end, -- When the courier must be back.
    couriers.capacity, -- The most that a route may carry, in the unit of the demands; null for no limit.
    couriers.depot_id, -- The depot's name in a matrix file; null stands for depot.
    couriers.skills, -- What the courier is able to do.
    couriers.weekdays, -- The working days, with Monday as 1; null for all.
    couriers.days_off, -- Dates on which the courier does not work.
    couriers.break_minutes, -- The length of the daily break.
    couriers.break_earliest, -- The break starts no earlier than this.
    couriers.break_latest, -- The break ends no later than this.
    couriers.extra, -- The file's other columns, as JSON.
    loads.run_id, -- The run that loaded it.
    couriers.load_kind, -- What capacity counts, such as kg, if the header said.
    couriers.capacities, -- The limits for other kinds of load, by name.
    couriers.max_trips, -- The most trips from the depot in a day; null for one.
    couriers.reload_minutes, -- Time at the depot between two trips.
    couriers.end_lat, -- Latitude of the route's end; null for the depot.
    couriers.end_lon, -- Longitude of the route's end.
    couriers.end_id, -- The end's name in a matrix file, or a depot_id.
    couriers."returns", -- False if the route ends at its last stop.
    couriers.max_duty_minutes, -- The longest time from leaving to the route's end; null for no limit.
    couriers.max_stops, -- The most stops in a day; null for no limit.
    couriers.fixed_cost, -- The cost of a day with any stop.
    couriers.cost_per_km, -- The cost of a kilometre.
    couriers.cost_per_hour, -- The cost of an hour of duty.
    couriers.speed_factor, -- 0.5 is half as fast as the travel times; null for 1.
    couriers.max_km, -- The most kilometres in a day; null for no limit.
    couriers.max_work_minutes, -- The most work before the break, and after it; null for no limit.
    couriers.superseded_by is null as is_current, -- False once a later couriers file is loaded.
    couriers.date, -- The one day on which this row holds; null for a usual row.
    couriers.vehicle, -- The vehicle's name, for the sheets.
    couriers.replaces, -- The courier whose round this one takes over.
    couriers.depot_address, -- The depot's address, if the row gave one.
    couriers.end_address -- The same for the route's end.
from internal.couriers_in_unit as couriers
inner join store.loads using (load_id)
