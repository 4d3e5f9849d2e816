-- A row if the free redraw that the run tried serves more than its plan, or as much for $share less.
select free.rounds
from store.trials as own
inner join store.trials as free using (run_id)
where
    run_id = $run_id and own.plan_id = run_id and free.rounds = 'free'
    and (
        free.unserved < own.unserved
        or (free.unserved = own.unserved and coalesce(free.cost, free.avoidable_minutes) < (1 - $share) * coalesce(own.cost, own.avoidable_minutes))
    )
