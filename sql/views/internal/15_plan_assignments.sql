-- One row per plan and customer whom a manager has assigned. What was assigned in a draft holds for other
-- plans once that is adopted. A released customer stays where it is in the plans made before the release.
with standing as (
    select assignments.*, loads.run_id, since
    from store.assignments
    inner join store.loads using (load_id)
    inner join internal.plan_states using (plan_id)
    where undone_by is null
),

latest as (
    select plans.plan_id, customer_id, courier_id, is_held, run_id, load_id
    from standing
    inner join store.plans on standing.since is not null or standing.plan_id = plans.plan_id
    qualify row_number() over (partition by plans.plan_id, customer_id order by load_id desc) = 1
)

select plan_id, customer_id, courier_id, is_held, load_id from latest where is_held or plan_id < run_id
