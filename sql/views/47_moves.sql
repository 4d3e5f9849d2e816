-- One row per request that rvrp move holds to a courier, until it is released.
select
    date, -- The day.
    request_id, -- The request.
    moves.courier_id, -- The courier it is held to.
    case when held.courier_id is null then moves.after_id else held.after_id end as after_request_id, -- The stop that it must follow; null if its place is free, or that stop was moved since.
    moves.is_first, -- True if it must be the route's first stop.
    load_id, -- For rvrp undo.
    loads.run_id, -- The run that moved it.
    held.courier_id is not null as is_current -- False once it is released, moved again or undone.
from store.moves
inner join store.loads using (load_id)
left join internal.current_moves as held using (load_id, date, request_id)
where moves.courier_id is not null
