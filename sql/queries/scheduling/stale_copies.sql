-- Requests carried from or to these days whose original has since been routed, served or cancelled.
select date, request_id
from store.requests as copies
where
    superseded_by is null and {no_results} and carried_from is not null
    and (date between $first and $last or carried_from between $first and $last)
    and not exists (
        from ({query scheduling/left_behind.sql}) as originals
        where (originals.date, originals.request_id) = (copies.carried_from, copies.carried_id)
    )
order by date, request_id
