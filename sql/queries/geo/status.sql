select
    (select count(distinct courier_id) from couriers) as couriers,
    (select count(*) from rejected_rows where coalesce(date >= (select max(date) from store.schedules where superseded_by is null), true)) as rejected,
    (
        select {total: count(*), days: count(distinct date), first: min(date), last: max(date)}
        from requests
    ) as requests,
    (select plans from plans where is_in_force) as plan,
    (select list(plan_id order by plan_id) from plans where is_draft) as drafts,
    (
        select {
            days: count(*),
            first: min(date),
            last: max(date),
            unserved: sum(unserved),
            outdated: list(date order by date) filter (is_outdated)
        }
        from daily_kpis
    ) as schedules,
    (select runs from runs order by greatest(started_at, finished_at) desc, run_id desc limit 1) as last_run
