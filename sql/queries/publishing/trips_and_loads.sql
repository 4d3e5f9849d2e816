-- Every stop of the period, in the order of export_stops; or none, if none uses these rules.
select
    date,
    courier_id,
    sequence,
    trip,
    demand,
    pickup,
    load_kind,
    demands,
    pickups,
    pair,
    further_windows,
    load_after,
    loads_after,
    estimated_demand,
    estimated_pickup,
    estimated_demands,
    estimated_pickups
from schedule_stops
where date between $first and $last
qualify bool_or(trip > 1 or estimated_demand is not null or pickup > 0 or coalesce(demands, pickups, loads_after) is not null or pair is not null or further_windows is not null) over ()
order by date, courier_id, sequence
