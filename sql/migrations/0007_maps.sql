-- Addresses with their places, and the streets that routes follow.

-- The address by which a request was placed; null if its row had coordinates.
alter table store.requests add column placed_address varchar;

-- One row per load, customer and address that was looked up, at its first line. A load of the kind
-- correction has what the user typed in line 0, and then the stored addresses that this corrects.
create table store.addresses (
    load_id integer not null,
    line integer not null,
    customer_id varchar,
    address varchar not null,
    lat double,
    lon double,
    source varchar,
    quality varchar not null,
    matched varchar,
    note varchar,
    candidates varchar[]
);

-- One row per run, day, courier and leg on the map. Legs count from 0, and lead to reloads too.
create table store.schedule_legs (
    run_id integer not null,
    date date not null,
    courier_id varchar not null,
    leg integer not null,
    lons double[] not null,
    lats double[] not null
);
