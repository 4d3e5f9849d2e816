select
    requests - unserved as stops,
    couriers_used,
    is_outdated,
    (select started_at from store.runs where runs.run_id = daily_kpis.run_id) as scheduled_at
from daily_kpis
where date = $date
