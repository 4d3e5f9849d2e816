-- The first day from $earliest on that has requests, or whose weekday lately has had them.
with days as (
    select distinct date from store.requests where superseded_by is null
),

usual_weekdays as (
    select isodow(date) as weekday
    from (from days where date < $earliest order by date desc limit 28)
    group by all
    having count(*) >= 2
),

week as (
    select $earliest + ahead::integer as date from range(7) as steps (ahead)
)

select coalesce(min(date), $earliest) as date
from week
where date in (from days) or isodow(date) in (from usual_weekdays)
