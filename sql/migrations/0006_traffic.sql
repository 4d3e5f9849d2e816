-- What a plan learnt of real driving times. `assumed` describes the travel times that they are
-- compared with, and `found` is null where the results were too few.
alter table store.plans add column traffic struct(
    assumed varchar,
    results integer,
    legs integer,
    days integer,
    found struct(factor double, spread double, common double),
    factor_error double
);
