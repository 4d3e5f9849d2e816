-- What the load stored. A move is overtaken if the request has been moved or released again since.
select
    moves.*,
    exists (
        from store.moves as later
        semi join (from store.loads where undone_by is null) using (load_id)
        where (later.date, later.request_id) = (moves.date, moves.request_id) and later.load_id > $load_id
    ) as is_overtaken
from store.moves
where load_id = $load_id
union all by name
from store.absences where load_id = $load_id
order by request_id
