-- The plan last put in force whose horizon holds the day; failing that, the last that has begun. From its
-- first day on, an adopted plan sets aside all that were in force before it.
select plans.*
from store.plans
inner join internal.plan_states using (plan_id, start_date, end_date)
where since >= (select coalesce(max(since), 0) from internal.plan_states where is_adopted and start_date <= $date)
order by $date between start_date and end_date desc, start_date <= $date desc, since desc
limit 1
