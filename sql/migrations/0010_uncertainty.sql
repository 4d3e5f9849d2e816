-- What was really delivered and collected: of the request's main kind, and of others by name.
alter table store.requests add column served_demand double;
alter table store.requests add column served_pickup double;
alter table store.requests add column served_demands map(varchar, double);
alter table store.requests add column served_pickups map(varchar, double);

-- The maps are like loads_after, and null where the request gave a quantity. `promise_changed_by` is the
-- last run that took the stop out of the range that it had been promised.
alter table store.schedule_stops add column estimated_demands map(varchar, double);
alter table store.schedule_stops add column estimated_pickups map(varchar, double);
alter table store.schedule_stops add column promise_changed_by integer;

alter table store.schedule_routes add column expected_load double;
alter table store.schedule_routes add column overload_probability double;
alter table store.schedules add column has_rough_times boolean;

alter table store.plans add column start_errors struct(
    days integer, held double, deviations double[], quantiles double[][]
);

alter table store.backtests add column is_blind boolean;
alter table store.backtests add column load_protection varchar;
alter table store.backtests add column overloaded_share double;
alter table store.backtests add column stated_overload_share double;
alter table store.backtests add column in_range_share double;
alter table store.backtests add column range_minutes double;

update store.backtests set is_blind = false;
