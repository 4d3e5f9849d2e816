-- Every version of a courier, with the capacity in the orders' unit where both are weights.
select couriers.* replace (
    coalesce(round(capacity * nullif(loads.unit_kg / orders.unit_kg, 1), 9), capacity) as capacity,
    if(load_kind = loads.unit and loads.unit_kg * orders.unit_kg > 0, orders.unit, load_kind) as load_kind
)
from store.couriers
inner join store.loads using (load_id)
left join internal.orders_unit as orders on true
