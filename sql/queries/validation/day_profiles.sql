-- One row per day to judge, set against a baseline of past days. Null where it says too little.
with current_requests as (
    from internal.requests where superseded_by is null
),

baseline as (
    from current_requests where date between $baseline_first and $baseline_last
),

weekdays as (
    select isodow(date) as weekday, median(requests) as usual_requests, count(*) as days_seen
    from (select date, count(*) as requests from baseline group by date)
    group by all
),

usual_weekdays as (
    select weekday from weekdays
    where days_seen >= 2 and days_seen > ($baseline_last - $baseline_first + 1) / 7 / 2
),

usual_service as (
    select avg(service_minutes) as usual_mean, stddev_pop(service_minutes) as usual_deviation from baseline
),

first_visits as (
    select customer_id, min(date) as first_seen from baseline group by all
),

days as (
    select
        date,
        count(*) as requests,
        avg((first_seen is null or first_seen >= date)::integer) as new_share,
        avg(service_minutes) as mean_service,
        stddev_pop(service_minutes) as service_deviation,
        count(service_minutes) as timed_requests
    from current_requests
    left join first_visits using (customer_id)
    where date between $first and $last
    group by date
),

gaps as (
    select date, lag(date) over (order by date) as previous_date
    from (select distinct date from current_requests where date >= $baseline_first)
),

skipped_days as (
    select date, previous_date + unnest(range(1, date - previous_date))::integer as skipped
    from gaps
    where date between $first and $last
),

missing as (
    select date, count(*) as missing_days
    from skipped_days
    where isodow(skipped) in (from usual_weekdays) and not list_contains($closed::date[], skipped)
    group by date
)

select
    date,
    case when days_seen >= 2 then requests / usual_requests end as volume,
    coalesce(missing_days, 0)::double as missing_days,
    -- Everyone is new at first, and a handful of requests says nothing of a share or a mean.
    case
        when requests >= 10 and date >= $baseline_first + 14 then new_share
    end as new_customers,
    -- One long stop moves a day's mean, so a difference counts from three standard errors on.
    case
        when timed_requests >= 30
            and abs(mean_service - usual_mean) >= 3 * greatest(service_deviation, usual_deviation) / sqrt(timed_requests)
            then mean_service / nullif(usual_mean, 0) - 1
    end as service_drift
from days
cross join usual_service
left join weekdays on weekday = isodow(date)
left join missing using (date)
order by date
