-- Each request from $today on that has no results comes to draw on its customer's current row. One whose
-- customer is gone stays as it is, unless it has a place of its own. An earlier version that drew on that
-- row comes back, so that taking a change back leaves the routes as they were.
create or replace temporary table following as
select requests.* replace (customers.load_id as customer_load_id, coalesce(given_line, requests.line) as given_line)
from store.requests
left join internal.customers using (customer_id)
where
    superseded_by is null and date >= $today and {no_results}
    and customer_load_id is distinct from customers.load_id
    and (customers.load_id is not null or requests.lat is not null);

update store.requests set superseded_by = $load_id
where (load_id, line) in (select (load_id, line) from following);

update store.requests set superseded_by = null
from following
where
    requests.load_id = following.load_id
    and coalesce(requests.given_line, requests.line) = following.given_line
    and requests.customer_load_id is not distinct from following.customer_load_id;

insert into store.requests by name
select following.* replace (last_line + row_number() over (partition by load_id order by line) as line)
from following
inner join (select load_id, max(abs(line)) as last_line from store.requests group by all) using (load_id)
anti join (from store.requests where superseded_by is null) using (date, request_id)
