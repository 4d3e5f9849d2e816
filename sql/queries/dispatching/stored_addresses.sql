-- Every address that was looked up, with the load and the line that last had it.
select
    customer_id,
    address,
    kind in ('couriers', 'rota', 'depots') as is_depot,
    max(load_id) as load_id,
    arg_max(line, load_id) as line
from store.addresses
inner join store.loads using (load_id)
where undone_by is null or $with_undone
group by all
order by load_id, line
