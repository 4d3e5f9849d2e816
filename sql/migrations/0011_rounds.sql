-- A row with a date holds on that day alone. A load of only such rows has the kind rota.
alter table store.couriers add column date date;
alter table store.couriers add column vehicle varchar;
alter table store.couriers add column replaces varchar;
alter table store.schedule_routes add column vehicle varchar;

-- `basis` is the plan whose rounds it started from. Runs with the same `fingerprint` had the same
-- loads, settings and arguments.
alter table store.plans add column is_draft boolean;
alter table store.plans add column basis integer;
alter table store.plans add column fingerprint varchar;
alter table store.habits add column least_price double;
alter table store.estimates add column requests integer;
alter table store.backtests add column without_couriers varchar[];

-- One row per plan and customer who had a courier before it.
create table store.former_rounds (
    plan_id integer not null,
    customer_id varchar not null,
    courier_id varchar not null,
    start_minute double
);

-- One row per planning run and set of rounds that it tried on the same past days. `rounds` is plan for
-- the stored plan `plan_id`, or else present, free or even.
create table store.trials (
    run_id integer not null,
    rounds varchar not null,
    plan_id integer,
    first_date date not null,
    last_date date not null,
    unserved integer not null,
    avoidable_minutes double not null,
    cost double,
    same_courier_share double,
    workload map(varchar, double)
);

-- One row per load of the kind adoption.
create table store.adoptions (
    load_id integer not null,
    plan_id integer not null
);

-- One row per load of the kind assignment. One that is not `is_held` is a release.
create table store.assignments (
    load_id integer not null,
    plan_id integer not null,
    customer_id varchar not null,
    courier_id varchar not null,
    is_held boolean not null
);

update store.plans set is_draft = false;

update store.habits set least_price = 0;

update store.estimates set requests = days_present;
