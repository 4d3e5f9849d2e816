-- The scheduled days whose rows may differ since the run $since. An erasure reaches any day. Other
-- runs may outdate a day that is still to be driven.
select distinct date
from store.schedules
where
    run_id > $since
    or superseded_by > $since
    or exists (from store.runs where run_id > $since and kind = 'forget')
    or (date >= $today and exists (from store.runs where run_id > $since))
    or date in (
        select date from store.requests inner join store.loads using (load_id) where loads.run_id > $since
    )
order by date
