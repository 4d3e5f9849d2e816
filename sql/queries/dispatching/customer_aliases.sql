-- The customer, and those named by a place who are the same: with one of its order numbers, or at
-- a place where no other customer is.
with versions as (
    select
        date,
        request_id,
        customer_id,
        round(lat, 4) as lat,
        round(lon, 4) as lon,
        regexp_full_match(customer_id, '-?[0-9.]+,-?[0-9.]+') as is_a_place
    from internal.requests
),

own as (
    from versions where customer_id = $customer_id
),

sole_places as (
    select lat, lon from own
    except
    select lat, lon from versions where customer_id <> $customer_id and not is_a_place
)

select customer_id from own
union
select customer_id from (from versions where is_a_place) semi join own using (date, request_id)
union
select customer_id from (from versions where is_a_place) semi join sole_places using (lat, lon)
order by customer_id
