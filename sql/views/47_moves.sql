-- One row per request that rvrp move holds to a courier, until it is released.
select
    moves.date, -- The day.
    moves.request_id, -- The request.
    moves.courier_id, -- The courier it is held to.
    moves.after_id as after_request_id, -- The stop that it must follow; null if its place is free, or that stop was moved since.
    moves.is_first, -- True if it must be the route's first stop.
    moves.load_id -- For rvrp undo.
from internal.current_moves as moves
