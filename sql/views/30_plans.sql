-- One row for the master plan in force, and one for each draft that was made since.
select
    plan_id, -- The plan.
    method, -- The plan.method that made it.
    uncertainty, -- The uncertainty set of its worst cases.
    plans.start_date, -- The first day of its horizon.
    plans.end_date, -- The last day of its horizon.
    history_start, -- The first day that it learnt from.
    history_end, -- The last day that it learnt from.
    history_days, -- The operating days that it learnt from.
    same_courier_target, -- plan.same_courier, for the search method.
    calibration.price as courier_price_minutes, -- The price found for a regular's going to another courier and coming back.
    calibration.days as held_out_days, -- The past days on which it was found.
    calibration.is_reached as is_target_reached, -- False if they missed the target even near the highest price.
    calibration.same_courier_share as held_out_same_courier_share, -- Their same-courier share.
    calibration.avoidable_minutes as held_out_avoidable_minutes, -- Their avoidable minutes a day.
    calibration.free_avoidable_minutes as held_out_free_minutes, -- The same with consistency off.
    plan_id as run_id, -- The run that made it.
    is_in_force or is_open_draft as is_current, -- True for the plan in force, and for the drafts made since.
    nullif(aim.arrival_shift, 0) as arrival_shift_target, -- plan.arrival_shift, if one was asked for.
    arrival_shift_minutes as held_out_arrival_shift_minutes, -- The held-out days' arrival shift.
    case when aim.arrival_shift > 0 then is_shift_reached end as is_shift_reached, -- False if that missed its target even near the highest price.
    calibration.avoidable_minutes - untimed_avoidable_minutes as arrival_shift_cost_minutes, -- The avoidable minutes a day that asking for it added.
    case when aim.same_courier + aim.arrival_shift > 0 then aim.change_price end as change_price_minutes, -- The price of a visit by another courier than the last, before feedback.
    case when aim.same_courier + aim.arrival_shift > 0 then aim.shift_price * 60 end as shift_price_minutes, -- Likewise, of starting an hour away from the last visit's time.
    is_in_force, -- True for the plan that was made or adopted last, unless as a draft.
    since is null as is_draft, -- True if it has never been in force.
    trials.first_date as trial_start, -- The first of the past days on which it was last tried: the same for a draft and the plan in force.
    trials.last_date as trial_end, -- The last of them.
    trials.avoidable_minutes as trial_minutes, -- Their avoidable minutes a day.
    trials.cost as trial_cost, -- Their cost a day; null if no courier has costs.
    trials.same_courier_share as trial_same_courier_share, -- Their same-courier share.
    trials.unserved as trial_unserved, -- Their requests that did not fit.
    trials.workload -- Each courier's stops a day in its round, over the history of the run that tried it.
from store.plans
inner join internal.plan_states using (plan_id)
left join (
    from store.trials qualify row_number() over (partition by plan_id order by run_id desc) = 1
) as trials using (plan_id)
