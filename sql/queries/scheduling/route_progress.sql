-- One row per published stop of the day, with how far its route has got at $now. A stop is fixed once
-- the courier has set out for it. A customer who was erased has no place to be fixed at. An order that
-- has grown, or is now pinned to another courier, no longer counts as loaded.
with published as (
    select
        stops.*,
        routes.start_minute as left_minute,
        coalesce(reloads.start_minute, routes.start_minute) as loaded_minute,
        coalesce(
            lag(stops.departure_minute) over (trip order by sequence), reloads.departure_minute, routes.start_minute
        ) < $now as has_set_out,
        max(stops.departure_minute) over trip < $now as is_behind,
        max(stops.departure_minute) over (partition by courier_id) < $now
            and (not "returns" or (end_lat, end_lon) is distinct from (depot_lat, depot_lon)) as is_finished
    from store.schedule_stops as stops
    semi join (from store.schedules where superseded_by is null) using (run_id, date)
    inner join store.schedule_routes as routes using (run_id, date, courier_id)
    left join store.schedule_reloads as reloads using (run_id, date, courier_id, trip)
    where date = $date
    window trip as (partition by courier_id, stops.trip)
)

select
    courier_id,
    trip,
    request_id,
    published.load_id,
    published.line,
    start_minute,
    left_minute,
    loaded_minute,
    has_set_out and not starts_with(was.customer_id, 'erased-') as is_fixed,
    is_behind,
    is_finished,
    loaded_minute < $now
        and latest.customer_id is not distinct from was.customer_id
        and (
            (was.pair is not null and bool_or(has_set_out) over (partition by was.pair))
            or (
                coalesce(latest.demand, 0) <= coalesce(was.demand, 0)
                and latest.demands is not distinct from was.demands
                and coalesce(latest.pinned_to, courier_id) = courier_id
            )
        ) as is_loaded,
    (latest.load_id, latest.line) is distinct from (published.load_id, published.line) as is_replaced
from published
inner join internal.requests as was using (date, load_id, line)
left join (from internal.planned_requests where date = $date) as latest using (request_id)
order by courier_id, sequence
