-- What a plan aims at, what an arrival shift costs, and how hard each day pressed.

-- A plan with no aim goes by its habits alone.
alter table store.plans add column aim struct(
    same_courier double,
    arrival_shift double,
    change_price double,
    shift_price double,
    highest_change_price double,
    highest_shift_price double
);
alter table store.plans add column arrival_shift_minutes double;
alter table store.plans add column is_shift_reached boolean;
alter table store.plans add column untimed_avoidable_minutes double;

alter table store.schedules add column courier_pressure double;
alter table store.schedules add column time_pressure double;

alter table store.backtests add column arrival_shift_target double;
