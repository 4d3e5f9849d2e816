insert into store.runs by name
select
    coalesce(max(run_id), 0) + 1 as run_id,
    $kind as kind,
    'running' as status,
    $now as started_at,
    $settings as settings,
    $seed as seed,
    $version as version,
    '{}' as input_hashes,
    '{}' as timings
from store.runs
returning run_id
