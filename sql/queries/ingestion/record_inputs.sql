-- The files that the run loaded or, given dates, the files behind their requests and the fleet.
with used as (
    select load_id from store.loads where run_id = $run_id
    union
    select load_id from store.requests where superseded_by is null and date between $first and $last
    union
    select load_id from store.couriers where superseded_by is null and $first is not null
),

files as (
    select
        case when count(*) over (partition by file) > 1 then file || ' #' || load_id else file end as name,
        sha256
    from store.loads
    semi join used using (load_id)
    where sha256 <> ''
)

update store.runs
set input_hashes = coalesce((select json_group_object(name, sha256) from files), '{}')
where run_id = $run_id
