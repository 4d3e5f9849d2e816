select exists (from store.requests where superseded_by is null and (pickup > 0 or pickups is not null)) as has_pickups
