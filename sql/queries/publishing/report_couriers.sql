-- Each courier's usual depot and end. An end that is only named lies at the depot of that name.
with usual as (
    select distinct on (courier_id) * from internal.fleet order by courier_id, only_on nulls first, len(weekdays) desc, weekdays
),

depots as (
    select distinct on (depot_id) depot_id as end_id, depot_lat as lat, depot_lon as lon
    from internal.fleet
    order by depot_id, courier_id
)

select
    courier_id,
    depot_lat,
    depot_lon,
    "returns",
    coalesce(usual.end_lat, if(coalesce(end_id, depot_id) = depot_id, depot_lat, lat)) as end_lat,
    coalesce(usual.end_lon, if(coalesce(end_id, depot_id) = depot_id, depot_lon, lon)) as end_lon
from usual
left join depots using (end_id)
order by courier_id
