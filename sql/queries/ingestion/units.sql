with fleet as (
    from store.loads semi join (from store.couriers where superseded_by is null and capacity is not null) using (load_id)
)

select
    (select unit from internal.orders_unit) as orders,
    (select arg_max(unit, load_id) from fleet) as fleet,
    exists (from fleet) and exists (from store.requests where demand is not null) as has_both
