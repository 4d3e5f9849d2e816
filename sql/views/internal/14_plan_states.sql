-- One row per plan. `since` is the run that last put it in force, and null for a draft that none has. An
-- open draft was made after the plan in force came into force.
with adopted as (
    select plan_id, max(run_id) as run_id
    from store.adoptions
    inner join store.loads using (load_id)
    where undone_by is null
    group by plan_id
),

ranked as (
    select
        plan_id,
        start_date,
        end_date,
        adopted.run_id is not null as is_adopted,
        coalesce(adopted.run_id, case when not is_draft then plan_id end) as since
    from store.plans
    left join adopted using (plan_id)
)

select
    *,
    coalesce(since = max(since) over (), false) as is_in_force,
    since is null and plan_id > coalesce(max(since) over (), 0) as is_open_draft
from ranked
