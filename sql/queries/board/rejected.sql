select file, line, reason, row_as_read, count(*) over () as total
from store.rejected_rows
inner join ({query board/files.sql}) using (load_id)
where coalesce(rejected_rows.date = $date, true) and coalesce(replaced_by, 0) not in (select load_id from store.loads where undone_by is null)
order by load_id desc, line
limit $most
