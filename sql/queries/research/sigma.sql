-- One row per kind of worst case: totals over the unseen days, averaged over the firms.
select
    uncertainty,
    sigmas,
    avg(worst_service_minutes) as worst_service_minutes,
    avg(master_customers) as master_customers,
    avg(unserved) as unserved,
    avg(duty_minutes) as duty_minutes,
    avg(late_minutes) as late_minutes,
    avg(common_leg_minutes) as common_leg_minutes,
    avg(same_courier_share) as same_courier_share
from results
group by all
order by sigmas, worst_service_minutes
