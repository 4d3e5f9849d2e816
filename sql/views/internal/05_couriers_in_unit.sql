-- Every version of a courier, with the capacity in the orders' unit where both are weights.
select couriers.* replace (
    coalesce(round(capacity * nullif(loads.unit_kg / orders.unit_kg, 1), 9), capacity) as capacity,
    case when load_kind = loads.unit and loads.unit_kg * orders.unit_kg > 0 then orders.unit else load_kind end as load_kind
)
from store.couriers
inner join store.loads using (load_id)
left join internal.orders_unit as orders on true
