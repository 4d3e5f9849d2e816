-- A record of each night, routes that come from no plan, and no secrets in the record of runs.

-- For runs of the kind nightly. Their message holds what someone must see to, a line each.
alter table store.runs add column date date;
alter table store.runs add column outcome varchar;
alter table store.runs add column is_told boolean; -- whether the webhook has heard all that it should

alter table store.schedules alter column plan_id drop not null;
alter table store.unserved add column short_of varchar;

-- For a fleet: the depot's date when it was loaded. For a file with only a header: its day.
alter table store.loads add column load_date date;

update store.loads set load_date = started_at::date
from store.runs
where loads.run_id = runs.run_id and loads.kind = 'couriers';

update store.runs
set
    settings = regexp_replace(
        regexp_replace(settings, '("(?:osrm|tiles)_url":"\w+://)[^"]*@', '\1***@', 'g'),
        '("(?:osrm|tiles)_url":"\w+://[^"/?]*)[/?][^"]*"', '\1/***"', 'g'
    ),
    message = regexp_replace(
        regexp_replace(message, '(OSRM at \w+://)\S*@', '\1***@', 'g'), '(OSRM at \w+://[^\s/]*)/\S+', '\1/***', 'g'
    )
where
    regexp_matches(settings ->> '$.travel.osrm_url', '@|\w/.')
    or regexp_matches(settings ->> '$.report.tiles_url', '^(?:.*@|.*\?|\w+://[^/]*/[^{])');
