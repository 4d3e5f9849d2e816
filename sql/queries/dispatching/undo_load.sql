-- Each request that the load touched gets the state that the last of the other loads gave it.
update store.loads set undone_by = $run_id where load_id = $load_id;

create or replace temporary table undone as
with events as (
    select load_id, date, request_id, load_id as version_load_id, line as version_line from store.requests
    union all
    select load_id, date, request_id, version_load_id, version_line from store.listings
),

touched as (
    select distinct date, request_id from events where load_id = $load_id
),

last_events as (
    select events.*
    from events
    semi join touched using (date, request_id)
    semi join (from store.loads where undone_by is null) using (load_id)
    qualify row_number() over (partition by date, request_id order by load_id desc, version_line desc nulls last) = 1
)

select
    date,
    request_id,
    version_load_id,
    version_line,
    case
        when last_events.load_id > $load_id then 'overtaken'
        when (version_load_id, version_line) is not distinct from (now.load_id, now.line) then 'same'
        when version_line is null then 'removed'
        when now.line is null then 'brought back'
        else 'restored'
    end as change
from touched
left join last_events using (date, request_id)
left join (from store.requests where superseded_by is null) as now using (date, request_id);

update store.requests set superseded_by = $load_id
from undone
where change <> 'overtaken' and superseded_by is null and requests.date = undone.date and requests.request_id = undone.request_id;

update store.requests set superseded_by = null
from undone
where change <> 'overtaken' and load_id = version_load_id and line = version_line;

-- Routes that went with their day's last request come back with it.
update store.schedules set superseded_by = null
where
    superseded_by = (select run_id from store.loads where load_id = $load_id and kind <> 'carry-over')
    and date in (select date from undone where version_line is not null)
    and date not in (select date from store.schedules where superseded_by is null);

{query ingestion/current_couriers.sql}
