-- The runs that changed something, each with the load that it added or took back, if any.
select run_id, 'stored' as verb, load_id, file from store.loads
union all
select undone_by, 'taken back', load_id, file from store.loads where undone_by is not null
union all by name
select run_id from store.schedules
union all by name
select run_id from store.backtests
union all by name
select plan_id as run_id from store.plans
