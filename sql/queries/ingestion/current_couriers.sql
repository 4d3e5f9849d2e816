-- Settles which rows of couriers are current, after load $load_id was stored or taken back. They are those
-- of the last whole fleet, and those of any rota, unless a later fleet has dropped their courier. Of two
-- rows for one courier and date, the later holds.
with standing as (
    select load_id, line, kind, courier_id, date
    from store.couriers
    inner join store.loads using (load_id)
    where undone_by is null
),

fleet as (
    select max(load_id) as last_load from standing where kind = 'couriers'
),

members as (
    select courier_id, max(load_id) as last_listed from standing where kind = 'couriers' group by courier_id
),

in_use as (
    select load_id, line
    from standing
    cross join fleet
    left join members using (courier_id)
    where if(kind = 'couriers', load_id = last_load, coalesce(last_listed = last_load or load_id > last_load, true) or last_listed is null)
    qualify date is null or load_id = max(load_id) over (partition by courier_id, date)
)

update store.couriers
set superseded_by = if((load_id, line) in (select (load_id, line) from in_use), null, coalesce(superseded_by, $load_id))
