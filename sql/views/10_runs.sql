-- One row per run of a step, and per night.
select
    run_id, -- Counts up from 1.
    kind, -- The step: ingest, plan, adopt, assign, schedule, backtest, cancel, move, release, absent, undo, forget, map or locate; or nightly, for the night around its steps.
    status, -- completed, failed or interrupted.
    started_at, -- When it started, in UTC.
    finished_at, -- When it ended, in UTC.
    epoch(finished_at - started_at) as seconds, -- How long it took.
    timings, -- Seconds for each of its tasks, as JSON.
    settings, -- All settings in force, as JSON.
    seed, -- The random seed.
    version, -- The version of rvrp.
    input_hashes, -- SHA-256 of each file whose rows it used, as JSON.
    message, -- Its warnings, or why it failed. For a night, only what someone must see to.
    date, -- For a night: the day that it worked for.
    outcome -- For a night: what it did, in words.
from store.runs
