-- Reads `later`, the date and each subject of the rows of load $load_id. They replace earlier rejected rows
-- of the same kind: those with their subject, unnumbered ones of a file that was corrected in place, and a fleet's.
with now as (from store.loads where load_id = $load_id),

earlier as (
    select
        rejected_rows.*,
        now.kind = 'couriers' as is_of_a_fleet,
        loads.file = now.file and not now.only_updates as is_same_file,
        subject is not null and (loads.reading::json ->> '$.headers.request_id') is not null as is_numbered
    from store.rejected_rows
    inner join store.loads using (load_id)
    inner join now using (kind)
    where {no_later_row}
),

replaced as (
    select load_id, line from earlier semi join later using (date, subject)
    union all
    select load_id, line from earlier semi join later using (subject) where date is null
    union all
    select load_id, line from earlier
    where is_of_a_fleet or (is_same_file and not is_numbered and (date is null or date in (select date from later)))
)

update store.rejected_rows set replaced_by = $load_id
where (load_id, line) in (select (load_id, line) from replaced)
