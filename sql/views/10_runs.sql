-- One row per run of a step.
select
    run_id, -- Counts up from 1.
    kind, -- The step: ingest, plan, schedule, backtest, cancel, undo or forget.
    status, -- completed, failed or interrupted.
    started_at, -- When it started, in UTC.
    finished_at, -- When it ended, in UTC.
    epoch(finished_at - started_at) as seconds, -- How long it took.
    timings, -- Seconds for each of its tasks, as JSON.
    settings, -- All settings in force, as JSON.
    seed, -- The random seed.
    version, -- The version of rvrp.
    input_hashes, -- SHA-256 of each file whose rows it used, as JSON.
    message -- Its warnings, or why it failed.
from store.runs
