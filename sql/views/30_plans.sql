-- One row per master plan.
select
    plan_id, -- The plan.
    method, -- The plan.method that made it.
    uncertainty, -- The uncertainty set of its worst cases.
    start_date, -- The first day of its horizon.
    end_date, -- The last day of its horizon.
    history_start, -- The first day that it learnt from.
    history_end, -- The last day that it learnt from.
    history_days, -- The operating days that it learnt from.
    plan_id as run_id, -- The run that made it.
    plan_id = max(plan_id) over () as is_current -- True for the plan made last.
from store.plans
