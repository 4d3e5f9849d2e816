-- One row per plan and customer who gets another courier, or a usual time 15 minutes or more away.
with compared as (
    select
        plan_id,
        is_in_force or is_open_draft as is_current,
        case when not is_in_force then max(case when is_in_force then plan_id end) over () end as compared_with
    from internal.plan_states
),

earlier as (
    select compared.plan_id, customer_id, courier_id, start_minute
    from compared
    inner join internal.rounds on rounds.plan_id = compared_with
    union all
    select plan_id, customer_id, courier_id, start_minute
    from store.former_rounds
    semi join (from compared where compared_with is null) using (plan_id)
)

select
    plan_id, -- The plan.
    customer_id, -- The customer.
    case when earlier.courier_id <> rounds.courier_id then 'courier' else 'time' end as change, -- courier, or time if only that changes.
    earlier.courier_id as courier_before, -- Its courier in the plan in force or, for that plan, in the rounds before it.
    rounds.courier_id as courier_after, -- Its courier in this plan.
    {clock earlier.start_minute} as usual_time_before, -- Its usual time there; with no earlier plan, by served_at.
    {clock rounds.start_minute} as usual_time_after, -- Its usual time in this plan.
    estimates.probability, -- Its share of days with a request.
    rounds.is_assigned, -- True while rvrp assign holds it.
    compared_with, -- The plan in force; null where it is compared with the rounds before it.
    plan_id as run_id, -- The run that made the plan.
    is_current -- True for the plan in force, and for the drafts made since.
from internal.rounds
inner join earlier using (plan_id, customer_id)
inner join compared using (plan_id)
inner join store.estimates using (plan_id, customer_id)
where earlier.courier_id <> rounds.courier_id or abs(abs(earlier.start_minute - rounds.start_minute) % 1440 - 720) <= 705
