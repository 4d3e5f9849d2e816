with rejected as (
    from rejected_rows where coalesce(date >= $first::date, true)
)

select
    (select plans from plans where is_in_force) as plan,
    (select list(horizon_needs order by requests, day_kind desc) from horizon_needs) as needs,
    (select count(*) from rejected) as rejected_count,
    (
        select list(latest order by run_id desc, line)
        from (select file, line, reason, row_as_read, run_id from rejected order by run_id desc, line limit 500) as latest
    ) as rejected
