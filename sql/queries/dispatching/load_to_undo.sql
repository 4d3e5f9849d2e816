-- The load with that id or, with none, the last that a user made and that still stands.
select load_id, run_id, kind, file, undone_by, (select max(plan_id) from store.plans where plan_id > run_id and not is_draft) as later_plan
from store.loads
where coalesce(load_id = $load_id, undone_by is null and kind <> 'carry-over')
order by load_id desc
limit 1
