-- What is needed to tell orders apart, to keep results from plans, and to take a load back.

-- A load is a file, or a change by rvrp: its kind is then cancellation, carry-over or erasure.
alter table store.loads add column undone_by integer; -- a run
alter table store.loads add column only_updates boolean;
alter table store.loads add column unit varchar; -- of its demands or capacities, as stored
alter table store.loads add column unit_kg double;

-- For a key that rvrp invented: the load that began the export which the request is part of.
alter table store.requests add column batch integer;
-- For a version that brings the results of a scheduled day: the version that was planned with.
alter table store.requests add column planned_load_id integer;
alter table store.requests add column planned_line integer;
-- For a request that was carried over: the key of the one left unserved.
alter table store.requests add column carried_from date;
alter table store.requests add column carried_id varchar;

-- Stored minutes are real ones. From this minute on, the clock shows so many more.
alter table store.schedules add column clock_change_minute double;
alter table store.schedules add column clock_shift_minutes double;

-- One row per load and key that it repeated unchanged, with that version, or removed, with none.
-- A removal after the day was driven does not outdate its routes.
create table store.listings (
    load_id integer not null,
    date date not null,
    request_id varchar not null,
    version_load_id integer,
    version_line integer,
    is_after_the_day boolean not null
);

-- One row per customer erased. The hash lets an interrupted erasure be finished.
create table store.erasures (
    run_id integer not null,
    salt varchar not null,
    sha256 varchar not null
);

update store.requests set batch = load_id
where starts_with(request_id, customer_id || '#')
    and regexp_full_match(substr(request_id, length(customer_id) + 2), '[0-9]+');

insert into store.listings
select gone.superseded_by, gone.date, gone.request_id, null, null, false
from store.requests as gone
where gone.superseded_by is not null and not exists (
    from store.requests as next
    where (next.load_id, next.date, next.request_id) = (gone.superseded_by, gone.date, gone.request_id)
        and next.load_id <> gone.load_id
);
