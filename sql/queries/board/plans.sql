-- Every plan, with the one in force first. Shown beside it is plan $plan_id, or else the newest draft.
select
    plan_id,
    start_date,
    end_date,
    is_in_force,
    is_draft,
    trial_start,
    trial_end,
    trial_minutes,
    trial_cost,
    trial_same_courier_share,
    trial_unserved,
    is_in_force or coalesce(
        plan_id = coalesce($plan_id::integer, max(plan_id) filter (is_draft and is_current) over ()), false
    ) as is_shown
from all_runs.plans
order by is_in_force desc, plan_id desc
