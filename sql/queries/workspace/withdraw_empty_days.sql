-- A day with no request left cannot be scheduled again, so its routes go with the last one.
update store.schedules set superseded_by = $run_id
where
    superseded_by is null
    and date not in (select date from store.requests where superseded_by is null)
    and date not in (select date from internal.late_removals)
returning date
