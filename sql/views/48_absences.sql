-- One row per courier and day that rvrp absent has marked off.
select
    absences.date, -- The day.
    absences.courier_id, -- The courier.
    absences.load_id -- For rvrp undo.
from internal.current_absences as absences
