-- Every version of a courier, with the places of the depots that it names, and with its main capacity
-- apart from the others: in the orders' unit, where both are weights.
select
    couriers.* replace (
        case when load_kind = loads.unit and loads.unit_kg * orders.unit_kg > 0 then orders.unit else load_kind end as load_kind,
        coalesce(depot_lat, depots.lat) as depot_lat,
        coalesce(depot_lon, depots.lon) as depot_lon,
        coalesce(end_lat, ends.lat) as end_lat,
        coalesce(end_lon, ends.lon) as end_lon
    ),
    coalesce(round({main capacity_by_kind} * nullif(loads.unit_kg / orders.unit_kg, 1), 9), {main capacity_by_kind}) as capacity,
    {others capacity_by_kind} as capacities
from store.couriers
inner join store.loads using (load_id)
left join internal.orders_unit as orders on true
left join internal.depots on depots.depot_id = couriers.depot_id
left join internal.depots as ends on ends.depot_id = end_id
