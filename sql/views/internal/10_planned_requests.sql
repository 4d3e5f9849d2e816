-- The current requests, as they were before any results of their scheduled day came in.
select planned.*
from store.requests as latest
inner join internal.requests as planned
    on planned.date = latest.date
    and planned.load_id = coalesce(latest.planned_load_id, latest.load_id)
    and planned.line = coalesce(latest.planned_line, latest.line)
where latest.superseded_by is null
