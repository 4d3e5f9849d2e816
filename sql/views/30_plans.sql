-- One row per master plan.
select
    plan_id, -- The plan.
    method, -- The plan.method that made it.
    uncertainty, -- The uncertainty set of its worst cases.
    start_date, -- The first day of its horizon.
    end_date, -- The last day of its horizon.
    history_start, -- The first day that it learnt from.
    history_end, -- The last day that it learnt from.
    history_days, -- The operating days that it learnt from.
    same_courier_target, -- plan.same_courier, for the search method.
    calibration.price as courier_price_minutes, -- The price found for leaving a regular's usual courier.
    calibration.days as held_out_days, -- The past days on which it was found.
    calibration.is_reached as is_target_reached, -- Whether they reached the target.
    calibration.same_courier_share as held_out_same_courier_share, -- Their same-courier share.
    calibration.avoidable_minutes as held_out_avoidable_minutes, -- Their avoidable minutes a day.
    calibration.free_avoidable_minutes as held_out_free_minutes, -- The same with consistency off.
    plan_id as run_id, -- The run that made it.
    plan_id = max(plan_id) over () as is_current -- True for the plan made last.
from store.plans
