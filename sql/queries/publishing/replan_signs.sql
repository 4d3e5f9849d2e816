select
    (select history_days from plans where is_in_force) as days_learnt_from,
    (
        select max(end_date) from internal.plan_states
        where since >= (select coalesce(max(since), 0) from internal.plan_states where is_adopted)
    ) as planned_until,
    (select max(date) from store.schedules where superseded_by is null) as scheduled_until,
    (
        select max(abs(observed)) from store.validations
        where run_id = $run_id and check_name in ('new_customers', 'service_drift')
    ) as drift,
    (
        select if(status = 'completed', null, coalesce(message, status))
        from store.runs where kind = 'plan' order by run_id desc limit 1
    ) as plan_failure
