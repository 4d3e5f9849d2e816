-- The main kinds of load of the run's files of requests or, if it has none, of the last one. Beside each,
-- that of the capacity which holds it, and the `usual` one of earlier files.
with standing as (
    from store.loads where kind = 'requests' and undone_by is null and not only_updates
),

judged as (
    from standing where run_id = (select max(run_id) from standing)
),

fleet as (
    select loads.unit, loads.run_id, reading::json -> 'headers' as headers
    from store.loads
    semi join (from internal.couriers_in_unit where superseded_by is null and capacity is not null) using (load_id)
    order by load_id desc
    limit 1
)

select
    judged.file,
    coalesce(judged.unit, '') as orders,
    fleet.unit as fleet,
    (select arg_min(unit, load_id) from standing) as usual,
    named_kinds = [] and len([h for h in json_keys(reading::json -> 'headers') if starts_with(h, 'demand')]) < 2 as is_one_kind,
    coalesce(
        reading::json -> 'headers' ->> concat_ws('_', 'demand', judged.unit),
        reading::json -> 'headers' ->> concat_ws('_', 'pickup', judged.unit)
    ) as header,
    coalesce(headers ->> 'capacity', 'capacity') as fleet_header
from judged, fleet, internal.load_kinds
where header is not null and $run_id in (judged.run_id, fleet.run_id)
qualify row_number() over (partition by judged.unit order by load_id) = 1
order by load_id
