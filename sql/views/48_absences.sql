-- One row per courier and day that rvrp absent has marked off.
select
    absences.date, -- The day.
    absences.courier_id, -- The courier.
    load_id, -- For rvrp undo.
    loads.run_id, -- The run that marked it.
    loads.undone_by is null as is_current -- False once it is undone.
from store.absences
inner join store.loads using (load_id)
