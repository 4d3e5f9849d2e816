-- One row per planner in the latest backtest.
select
    planner, -- A method; hindsight, for all days solved together; actual, for what the firm really did; or actual-resequenced, for its assignments in the best order.
    same_courier_target, -- plan.same_courier, for search and hindsight.
    couriers, -- The size of fleet that was tried; null for the fleet as it is.
    start_date, -- The first day replayed.
    end_date, -- The last day replayed.
    days, -- Days with requests.
    requests, -- Requests on those days.
    unserved, -- Requests left out.
    drive_minutes, -- Driving, a day.
    wait_minutes, -- Waiting, a day.
    late_minutes, -- Lateness, a day.
    drive_minutes + wait_minutes + late_minutes as avoidable_minutes, -- Those three together.
    duty_minutes, -- Return minus departure, a day.
    same_courier_share, -- Repeat visits made by the courier of the previous one, from the last real visit on.
    arrival_shift_minutes, -- The mean change in service start between those visits.
    common_leg_minutes, -- Driving on legs that two days share, averaged over all pairs of days.
    seconds, -- Time to plan and replay.
    run_id, -- The backtest.
    run_id = max(run_id) over () as is_current, -- True for the backtest run last.
    kilometres, -- Driven, a day; null where it is not known.
    cost, -- By the couriers' costs, a day; null if they have none.
    arrival_shift_target, -- plan.arrival_shift, if one was asked for.
    is_blind, -- True if the days were routed without their loads and service times.
    load_protection, -- For such a row, where a capacity applies: the chance or the set.
    overloaded_share, -- The trips whose real loads did not fit; null with no capacity or no real loads.
    stated_overload_share, -- The mean chance of that, as it was stated for those trips.
    in_range_share, -- For actual: the real starts in the ranges for the courier's own order, timed from the first stop.
    range_minutes, -- The mean width of those ranges.
    without_couriers -- Those who were left out of the fleet, if any.
from store.backtests
