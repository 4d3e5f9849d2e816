-- Reads `incoming`, the accepted rows of one file. A row that is stored as it stands stays as it is.
create or replace temporary table stored as
select * exclude (superseded_by) from store.requests
where superseded_by is null and date in (select date from incoming);

create or replace temporary table arrived as from stored limit 0;

insert into arrived by name
select * replace ({time earliest} as earliest, {time latest} as latest, {time served_at} as served_at), $load_id as load_id
from incoming;

create or replace temporary table unchanged as
select date, request_id
from (
    select * exclude (load_id, line) from stored
    intersect
    select * exclude (load_id, line) from arrived
);

create or replace temporary table replaced as
select load_id, line
from stored
semi join arrived using (date, request_id)
anti join unchanged using (date, request_id);

update store.requests set superseded_by = $load_id
from replaced
where requests.load_id = replaced.load_id and requests.line = replaced.line;

insert into store.requests by name from arrived anti join unchanged using (date, request_id);

select (select count(*) from unchanged) as unchanged, (select count(*) from replaced) as replaced
