-- One row per customer. Sums run in a fixed order, so that they are the same to the last bit.
-- Reads `real_demands`, where what was served or is estimated takes the place of what was ordered.
with history as (
    {query planning/requests_between.sql}
),

fleet as (
    select coalesce(avg(service_minutes order by date, request_id), $default_service) as mean_service
    from history
),

customer_days as (
    select
        customer_id,
        date,
        sum(coalesce(service_minutes, mean_service) order by request_id) as service,
        sum(coalesce(real_demand, demand) order by request_id) as demand,
        greatest(max(earliest), $opening) as earliest,
        least(min(latest), $closing) as latest
    from history
    left join real_demands using (date, request_id)
    cross join fleet
    group by all
),

observations as (
    from customer_days unpivot (observed for quantity in (service, demand, earliest, latest))
),

nominals as (
    select customer_id, quantity, avg(observed order by date) as nominal
    from observations
    group by all
),

spreads as (
    select
        customer_id,
        quantity,
        {
            nominal: nominal,
            largest: max(observed - nominal),
            smallest: min(observed - nominal),
            sum_absolute: sum(abs(observed - nominal) order by date),
            sum_squares: sum((observed - nominal) ** 2 order by date)
        } as spread
    from observations
    inner join nominals using (customer_id, quantity)
    group by customer_id, quantity, nominal
),

presence as (
    select
        customer_id,
        last(lat order by date, request_id) as lat,
        last(lon order by date, request_id) as lon,
        count(distinct date) as days_present,
        count(*) as requests
    from history
    group by all
)

select
    customer_id,
    lat,
    lon,
    days_present,
    requests,
    days_present / (select count(distinct date) from history) as probability,
    any_value(spread) filter (quantity = 'service') as service,
    any_value(spread) filter (quantity = 'demand') as demand,
    any_value(spread) filter (quantity = 'earliest') as earliest,
    any_value(spread) filter (quantity = 'latest') as latest
from presence
inner join spreads using (customer_id)
group by customer_id, lat, lon, days_present, requests
order by customer_id
