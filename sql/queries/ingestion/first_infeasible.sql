-- The end of a query whose `infeasible` are rows of rule, detail, requests and first_row.
with firsts as (
    select
        rule,
        list(distinct detail order by detail) as details,
        sum(requests)::bigint as requests,
        (min(first_row) + (1::bigint << 31)) >> 32 as load_id,
        min(first_row) - (load_id << 32) as line
    from infeasible
    group by rule
)

select rule, details, firsts.requests, file, file_line as line, request_id, customer_id, earliest, latest
from firsts
inner join internal.requests using (load_id, line)
inner join store.loads using (load_id)
