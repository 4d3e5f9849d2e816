-- The master routes, with each assigned customer in its courier's route at its usual time.
with placed as (
    select
        stops.*,
        coalesce(assigned.courier_id, stops.courier_id) as driver,
        case when driver <> stops.courier_id then coalesce(before.sequence, 0) + 0.5 else stops.sequence end as place,
        case when driver <> stops.courier_id then coalesce(before.trip, 1) else stops.trip end as driven_trip
    from store.master_stops as stops
    left join (
        from internal.plan_assignments semi join store.habits using (plan_id, customer_id)
    ) as assigned using (plan_id, customer_id)
    left join store.master_stops as before
        on (before.plan_id, before.courier_id) = (stops.plan_id, assigned.courier_id)
        and before.usual_start_minute <= stops.usual_start_minute
    qualify row_number() over (partition by stops.plan_id, stops.customer_id order by before.sequence desc) = 1
)

select
    plan_id,
    driver as courier_id,
    (row_number() over (partition by plan_id, driver order by place, usual_start_minute, customer_id))::integer as sequence,
    customer_id,
    usual_start_minute,
    driven_trip as trip
from placed
