-- Reads `listed`, the rows of files that are the whole truth for their dates. A bad row spares the
-- request that it may be: by its key or, with none, by its customer.
select date, request_id, whole.load_id
from store.requests
inner join (select date, max(load_id) as load_id from listed where not is_bad group by date) as whole
    using (date)
where
    superseded_by is null
    and carried_from is null
    and (date, request_id) not in (select (date, request_id) from listed where not is_bad)
    and not exists (
        from listed
        where
            is_bad
            and coalesce(listed.date, requests.date) = requests.date
            and coalesce(listed.request_id = requests.request_id, listed.customer_id = requests.customer_id)
    )
order by date, request_id
