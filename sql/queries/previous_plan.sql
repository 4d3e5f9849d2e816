-- Only an earlier horizon's, so that planning the same horizon again gives the same plan.
select plan_id from store.plans
where method = 'search' and (same_courier_target > 0 or aim is not null) and start_date < $start
order by start_date desc, plan_id desc
limit 1
