-- Dispatchers' moves and absences, and routes that were changed while they were under way.

-- One row per load and request that it holds to a courier or, with no courier, releases. The last
-- two columns say where the stop was, for taking the move back.
create table store.moves (
    load_id integer not null,
    date date not null,
    request_id varchar not null,
    courier_id varchar,
    after_id varchar,
    is_first boolean not null,
    former_courier_id varchar,
    former_after_id varchar
);

-- One row per load of the kind absence.
create table store.absences (
    load_id integer not null,
    date date not null,
    courier_id varchar not null
);

alter table store.schedules add column now_minute double; -- what had begun by then was left as it was
alter table store.schedules add column copy_of integer; -- the run whose routes an undo brought back

-- A fixed stop keeps the version of its request that it was driven with.
alter table store.schedule_stops add column is_fixed boolean;
