-- Each request's last move, unless it is released. A place lapses when the stop before it is moved.
with latest as (
    from store.moves
    semi join (from store.loads where undone_by is null) using (load_id)
    qualify row_number() over (partition by date, request_id order by load_id desc) = 1
)

select
    moves.* replace (
        case
            when not exists (
                from store.moves as later
                semi join (from store.loads where undone_by is null) using (load_id)
                where
                    (later.date, later.request_id) = (moves.date, moves.after_id)
                    and later.load_id > moves.load_id
                    and later.courier_id is not null
            ) then moves.after_id
        end as after_id
    )
from latest as moves
where moves.courier_id is not null
