-- One row per depot of the lists that were loaded with --depots.
select
    depots.depot_id, -- The depot.
    depots.address, -- Its address, in one line.
    depots.lat, -- Latitude in degrees.
    depots.lon, -- Longitude in degrees.
    depots.extra, -- The file's other columns, as JSON.
    loads.run_id, -- The run that loaded it.
    (load_id, depot_id) in (select (load_id, depot_id) from internal.depots) as is_current -- False once changed, or its load is undone.
from store.depots
inner join store.loads using (load_id)
