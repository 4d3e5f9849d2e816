-- Who got the courier's stops in that run; nobody, for those left out.
select courier_after, count(*) as stops
from all_runs.schedule_changes
where run_id = $run_id and courier_before = $courier_id and change <> 'cancelled'
group by all
order by courier_after nulls last
