-- Rows are never deleted or overwritten: a later one sets `superseded_by` on the earlier.

-- One row per run.
create table store.runs (
    run_id integer not null,
    kind varchar not null,
    status varchar not null,
    started_at timestamp not null,
    finished_at timestamp,
    settings json not null,
    seed bigint not null,
    version varchar not null,
    input_hashes json not null,
    timings json not null,
    message varchar
);

-- One row per file read.
create table store.loads (
    load_id integer not null,
    run_id integer not null,
    kind varchar not null,
    file varchar not null,
    sha256 varchar not null,
    reading varchar not null,
    rows_read integer not null,
    rows_loaded integer not null,
    rows_repeated integer not null,
    rows_rejected integer not null
);

-- One row per version of a request.
create table store.requests (
    load_id integer not null,
    line integer not null,
    date date not null,
    request_id varchar not null,
    customer_id varchar not null,
    lat double,
    lon double,
    earliest time,
    latest time,
    service_minutes double,
    demand double,
    priority double,
    pinned_to varchar,
    skills varchar[],
    served_by varchar,
    served_order double,
    served_at time,
    extra json,
    superseded_by integer
);

-- One row per version of a courier.
create table store.couriers (
    load_id integer not null,
    line integer not null,
    courier_id varchar not null,
    depot_lat double,
    depot_lon double,
    shift_start time not null,
    shift_end time not null,
    capacity double,
    depot_id varchar,
    skills varchar[],
    weekdays integer[],
    days_off date[],
    break_minutes double,
    break_earliest time,
    break_latest time,
    extra json,
    superseded_by integer
);

-- One row per load and refused line.
create table store.rejected_rows (
    load_id integer not null,
    line integer not null,
    reason varchar not null,
    row_as_read json not null
);

-- One row per run, check and day judged.
create table store.validations (
    run_id integer not null,
    scope varchar not null,
    check_name varchar not null,
    date date,
    observed double not null,
    lowest_allowed double,
    highest_allowed double,
    passed boolean not null,
    message varchar
);

-- One row per plan and customer. Clock times are minutes after midnight.
create table store.estimates (
    plan_id integer not null,
    customer_id varchar not null,
    lat double,
    lon double,
    days_present integer not null,
    probability double not null,
    service struct(nominal double, largest double, smallest double, sum_absolute double, sum_squares double),
    demand struct(nominal double, largest double, smallest double, sum_absolute double, sum_squares double),
    earliest struct(nominal double, largest double, smallest double, sum_absolute double, sum_squares double),
    latest struct(nominal double, largest double, smallest double, sum_absolute double, sum_squares double),
    worst_service double not null,
    worst_demand double not null,
    worst_earliest double not null,
    worst_latest double not null
);

-- One row per plan. A plan's id is that of the run that made it.
create table store.plans (
    plan_id integer not null,
    method varchar not null,
    uncertainty varchar not null,
    start_date date not null,
    end_date date not null,
    history_start date not null,
    history_end date not null,
    history_days integer not null,
    same_courier_target double,
    newcomer_price double,
    calibration struct(
        days integer,
        price double,
        is_reached boolean,
        same_courier_share double,
        avoidable_minutes double,
        free_avoidable_minutes double
    )
);

-- One row per search plan and customer. Prices are in minutes.
create table store.habits (
    plan_id integer not null,
    customer_id varchar not null,
    courier_id varchar not null,
    start_minute double not null,
    courier_price double not null,
    time_price double not null
);

-- One row per plan and customer with known service times: those of the plan's history.
create table store.service_times (
    plan_id integer not null,
    customer_id varchar not null,
    minutes double[] not null
);

-- One row per backtest and planner.
create table store.backtests (
    run_id integer not null,
    planner varchar not null,
    same_courier_target double,
    couriers integer,
    start_date date not null,
    end_date date not null,
    days integer not null,
    requests integer not null,
    unserved integer not null,
    drive_minutes double not null,
    wait_minutes double not null,
    late_minutes double not null,
    duty_minutes double not null,
    same_courier_share double,
    arrival_shift_minutes double,
    common_leg_minutes double,
    seconds double not null
);

-- One row per plan, courier and position.
create table store.master_stops (
    plan_id integer not null,
    courier_id varchar not null,
    sequence integer not null,
    customer_id varchar not null,
    usual_start_minute double not null
);

-- One row per run and day scheduled.
create table store.schedules (
    run_id integer not null,
    date date not null,
    plan_id integer not null,
    superseded_by integer
);

-- One row per run, day and courier.
create table store.schedule_routes (
    run_id integer not null,
    date date not null,
    courier_id varchar not null,
    depot_lat double,
    depot_lon double,
    stops integer not null,
    start_minute double not null,
    return_minute double not null,
    drive_minutes double not null,
    wait_minutes double not null,
    late_minutes double not null,
    load double not null,
    break_start_minute double,
    break_minutes double not null,
    overtime_probability double not null
);

-- One row per run and request served. (load_id, line) is the version of the request.
create table store.schedule_stops (
    run_id integer not null,
    date date not null,
    courier_id varchar not null,
    sequence integer not null,
    load_id integer not null,
    line integer not null,
    arrival_minute double not null,
    start_minute double not null,
    departure_minute double not null,
    drive_minutes double not null,
    wait_minutes double not null,
    late_minutes double not null,
    on_time_probability double not null,
    promised_from_minute double not null,
    promised_until_minute double not null
);

-- One row per run and request left out.
create table store.unserved (
    run_id integer not null,
    date date not null,
    load_id integer not null,
    line integer not null,
    reason varchar not null
);

-- One row per plan and kind of day.
create table store.needs (
    plan_id integer not null,
    day_kind varchar not null,
    like_date date not null,
    requests integer not null,
    unserved integer not null,
    couriers integer not null,
    courier_hours double not null,
    kilometres double
);
