select
    (select coalesce(list(moves order by request_id), []) from moves where date = $date) as moves,
    (select coalesce(list(absences order by courier_id), []) from absences where date = $date) as absences
