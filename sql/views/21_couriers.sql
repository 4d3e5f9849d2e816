-- One row per courier.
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
    couriers.superseded_by is null as is_current -- False once a later couriers file is loaded.
from ({query couriers_in_unit}) as couriers
inner join store.loads using (load_id)
