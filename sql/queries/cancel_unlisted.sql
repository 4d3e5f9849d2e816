-- Reads `listed`, the keys in files that are the whole truth for the dates of their accepted rows.
update store.requests set superseded_by = (select max(load_id) from store.loads)
where
    superseded_by is null
    and date in (select date from listed where accepted)
    and not exists (
        from listed
        where coalesce(listed.date, requests.date) = requests.date and listed.request_id = requests.request_id
    )
