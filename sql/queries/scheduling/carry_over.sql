-- A copy keeps its order number, unless that is an invented one or another order has it that day.
-- A pair gets a name of its own, unless its other half was sent again: then it joins that one.
insert into store.requests by name
select
    * exclude (batch, planned_load_id, planned_line, given_line) replace (
        $load_id as load_id,
        row_number() over (order by request_id) as line,
        $date as date,
        if(
            batch is null and request_id not in (select request_id from store.requests where superseded_by is null and date = $date),
            request_id,
            request_id || ' of ' || date
        ) as request_id,
        coalesce(priority, (select priority from internal.customers where customer_id = leftover.customer_id), 0) + 1 as priority,
        null as ready_at,
        coalesce(
            (
                select any_value(again.pair)
                from store.requests as half
                inner join store.requests as again using (request_id, customer_id)
                where
                    half.superseded_by is null and half.date = leftover.date and half.pair = leftover.pair and half.batch is null
                    and again.superseded_by is null and again.date = $date
            ),
            pair || ' of ' || date
        ) as pair,
        date as carried_from,
        request_id as carried_id
    )
from ({query scheduling/left_for_day.sql}) as leftover
where carried_from is null
