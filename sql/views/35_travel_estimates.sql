-- One row per plan whose history has served_at.
select
    plan_id, -- The plan.
    traffic.found.factor - 1 as bias, -- How much longer driving took than assumed: 0.2 is 20%. Null if nothing could be learnt.
    traffic.found.spread as spread, -- A leg's standard deviation over its mean, like travel.spread.
    traffic.found.common as common_share, -- The share of its variance that is common to a courier's day, like travel.common_share.
    traffic.found.factor * traffic.factor_error as bias_error, -- The standard error of the bias.
    traffic.assumed as assumed, -- The travel times that driving is compared with.
    traffic.results as results, -- The history's requests with a served_at.
    traffic.legs as legs, -- The legs between them that show a driving time.
    traffic.days as days, -- The days that have such legs.
    plan_id as run_id, -- The run that made the plan.
    plans.is_in_force as is_current, -- True for the plan in force.
    start_errors.held as ranges_held -- The share of real starts in the 95% ranges before their correction; null if there were too few to correct them.
from store.plans as stored
inner join all_runs.plans using (plan_id)
where traffic is not null
