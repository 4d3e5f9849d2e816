-- The newest plan whose horizon holds the day; failing that, the newest that has begun.
select * from store.plans
order by $date between start_date and end_date desc, start_date <= $date desc, plan_id desc
limit 1
