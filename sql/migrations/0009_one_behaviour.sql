alter table store.couriers add column max_km double;
alter table store.couriers add column max_work_minutes double;
alter table store.schedule_stops add column late_cause varchar;

-- What earlier releases left empty or unsplit is filled in here, so that no query has to.

update store.schedule_stops set is_fixed = false where is_fixed is null;
update store.loads set only_updates = false where only_updates is null;

-- Format 1 split lists only at bars, and so stored cold;lift as one skill.
update store.requests set skills = regexp_extract_all(array_to_string(skills, ';'), '[^;,\s](?:[^;,]*[^;,\s])?')
where regexp_matches(array_to_string(skills, ' '), '[;,]');
update store.couriers set skills = regexp_extract_all(array_to_string(skills, ';'), '[^;,\s](?:[^;,]*[^;,\s])?')
where regexp_matches(array_to_string(skills, ' '), '[;,]');

-- Every search plan has an aim. The habits' prices were 2.5 and 1.7 times those that an aim would have had,
-- and are zero where consistency is off. Feedback may raise them fourfold.
update store.plans
set aim = {
    same_courier: same_courier_target,
    arrival_shift: 0,
    change_price: change_price,
    shift_price: shift_price,
    highest_change_price: 4 * change_price,
    highest_shift_price: 4 * shift_price
}
from (
    select
        plan_id,
        coalesce(max(courier_price), 0) / 2.5 as change_price,
        coalesce(max(time_price), 0) / 1.7 as shift_price
    from store.plans
    left join store.habits using (plan_id)
    group by plan_id
) as prices
where plans.plan_id = prices.plan_id and method = 'search' and aim is null;
