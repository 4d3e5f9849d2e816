-- Every version of a request, with what it takes from its customer, its first window apart from the
-- others, and its main kind of load apart from the others. An order with a place of its own elsewhere
-- does not take the customer's address.
with completed as (
    select
        requests.* replace (
            coalesce(requests.name, customers.name) as name,
            coalesce(requests.address, case when coalesce(abs(requests.lat - customers.lat) + abs(requests.lon - customers.lon), 0) < 0.003 then customers.address end) as address,
            coalesce(requests.phone, customers.phone) as phone,
            coalesce(requests.lat, customers.lat) as lat,
            coalesce(requests.lon, customers.lon) as lon,
            coalesce(requests.service_minutes, customers.service_minutes) as service_minutes,
            coalesce(requests.priority, customers.priority) as priority,
            coalesce(requests.pinned_to, customers.pinned_to) as pinned_to,
            coalesce(requests.skills, customers.skills) as skills,
            coalesce(windows, nullif([{earliest: h.earliest, latest: h.latest} for h in opening_hours if h.weekday = isodow(date)], [])) as windows,
            case when customers.line is null then requests.extra else nullif(
                json_merge_patch('{}', json_object('email', email, 'notes', notes), {filled customers.extra}, {filled requests.extra}), '{}'
            ) end as extra
        ),
        coalesce(not list_contains([h.weekday for h in opening_hours], isodow(date)), false) as is_on_a_shut_day,
        is_on_a_shut_day and requests.windows is null as is_shut
    from store.requests
    left join store.customers on customers.load_id = customer_load_id and customers.customer_id = requests.customer_id
)

select
    *,
    abs(coalesce(given_line, line)) as file_line,
    windows[1].earliest as earliest,
    windows[1].latest as latest,
    nullif(windows[2:], []) as further_windows,
    {main demand_by_kind} as demand,
    {others demand_by_kind} as demands,
    {main pickup_by_kind} as pickup,
    {others pickup_by_kind} as pickups,
    {main served_demand_by_kind} as served_demand,
    {others served_demand_by_kind} as served_demands,
    {main served_pickup_by_kind} as served_pickup,
    {others served_pickup_by_kind} as served_pickups
from completed
