-- The days with requests around $date, and the one to begin with if it is today.
select
    max(date) filter (date < $date) as previous,
    min(date) filter (date > $date) as next,
    coalesce(
        min(date) filter (date >= $date),
        (select max(date) from store.schedules where superseded_by is null),
        max(date),
        $date
    ) as nearest
from store.requests
where superseded_by is null
