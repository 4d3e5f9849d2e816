-- One row per plan and customer who has a courier in it: by its habits, or else by its master routes.
select
    plan_id,
    customer_id,
    coalesce(assigned.courier_id, habits.courier_id) as courier_id,
    case when time_price > 0 then start_minute end as start_minute,
    coalesce(is_held, false) as is_assigned
from store.habits
left join internal.plan_assignments as assigned using (plan_id, customer_id)
where coalesce(assigned.courier_id, habits.courier_id) <> ''
union all
select plan_id, customer_id, courier_id, usual_start_minute, false
from store.master_stops
anti join store.habits using (plan_id)
