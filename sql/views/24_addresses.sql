-- One row per customer and address that was looked up, with its latest match.
with looked_up as (
    select
        addresses.*,
        kind,
        file,
        run_id,
        undone_by is null as stands,
        -- A customer who is named by the place gets another name when the place changes.
        case when regexp_full_match(customer_id, '-?[0-9.]+,-?[0-9.]+') then null else customer_id end as named
    from store.addresses
    inner join store.loads using (load_id)
),

ranked as (
    select
        *,
        stands
        and row_number() over (partition by stands, address, named, kind in ('couriers', 'rota', 'depots') order by load_id desc, line desc) = 1
        and (
            named is not null
            or kind in ('couriers', 'rota', 'depots')
            or row_number() over (partition by stands, address, kind in ('couriers', 'rota', 'depots') order by load_id desc, line desc) = 1
        ) as is_current
    from looked_up
)

select
    customer_id, -- The customer; null for a depot, and for an address that is nobody's yet.
    address, -- As the file has it, in one line.
    lat, -- Latitude in degrees; null if it has no place.
    lon, -- Longitude in degrees.
    quality, -- exact; close if the spelling or the like differs; rough; or, with no place, ambiguous or unknown.
    quality not in ('exact', 'close') as is_flagged, -- True if someone should look at it.
    source, -- correction, known, map or geocoder.
    matched, -- The address as that source has it.
    note, -- What was assumed, or why it has no place.
    candidates, -- For one with no place, the nearest addresses, each with its latitude and longitude.
    file, -- The file that last had it, or rvrp locate.
    case when kind = 'correction' then null else line end as line, -- Its first line in that file.
    run_id, -- The run that looked it up.
    is_current -- False once it is looked up again, or its load is undone.
from ranked
