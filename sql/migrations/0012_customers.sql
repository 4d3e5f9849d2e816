-- One row per load and customer or depot that it added or changed. The last that stands is the current one.
create table store.customers (
    load_id integer not null,
    line integer not null,
    customer_id varchar not null,
    name varchar,
    address varchar,
    lat double,
    lon double,
    placed_address varchar,
    phone varchar,
    email varchar,
    notes varchar,
    skills varchar[],
    service_minutes double,
    priority double,
    pinned_to varchar,
    opening_hours struct(weekday integer, earliest time, latest time)[],
    extra json
);

create table store.depots (
    load_id integer not null,
    line integer not null,
    depot_id varchar not null,
    address varchar,
    lat double,
    lon double,
    placed_address varchar,
    extra json
);

-- Names, addresses and phones were found among the other columns whenever they were shown. They are
-- taken out by the same headers here, and `extra` stays as it was.
create temporary table contacts as
with versions as (
    select load_id, line, extra from store.requests where extra is not null
    union all
    select load_id, line, extra from store.couriers where extra is not null
),

headers as (
    select
        *,
        regexp_replace(lower(strip_accents(replace(header, 'ß', 'ss'))), '\(.*?\)|[^a-z0-9]', '', 'g') as key,
        regexp_extract(key, '^(delivery|shipping|shipto|ship|deliverto|dropoff|destination|stop|liefer(ung)?|aflever|bezorg|depot|start)') as owner,
        regexp_replace(key[len(owner) + 1:], '^(customer|cust|client|recipient|consignee|receiver|site|location|kunden?|klant|empfa?e?nger)|(de|du|del)?(livraison|entrega|cliente?|destinataire)$', '') as rest
    from (select distinct load_id, unnest(json_keys(extra)) as header from versions)
),

mapped as (
    select load_id, lower(chosen.value ->> '$') as header, replace(chosen.key, 'depot_', '') as part
    from store.loads inner join store.runs using (run_id), json_each(settings, '$.ingest.columns') as chosen
),

parts as (
    select
        headers.load_id,
        '/' || replace(replace(headers.header, '~', '~0'), '/', '~1') as path,
        (mapped.part is null, owner = '', key = rest, headers.header) as rank,
        case
            when mapped.part is not null then mapped.part
            when regexp_full_match(rest, '(full|street)?(address|addr|adresse|anschrift|adres|direccion|domicilio)(line)?1?') then 'address'
            when regexp_full_match(rest, '(address|street|adresse)(line|zeile|ligne)?2') then 'address_2'
            when regexp_full_match(rest, 'street(name|andnumber|1)?|road|strassen?(name|nr|(und)?hausnummer)?|str|straat(naam)?|rue|voie|calle') then 'street'
            when regexp_full_match(rest, '(house|haus|huis|street|building)(number|nummer|no|nr)|house|hnr|number|nr|nummer|numero') then 'number'
            when regexp_full_match(rest, 'post(al)?code|zip(code)?|plz|postleitzahl|codepostal|cp|codigopostal|npa') then 'postcode'
            when regexp_full_match(rest, 'city|town|locality|(wohn)?ort|stadt?|(woon)?plaats|gemeente|ville|commune|localite|ciudad|localidad|poblacion|municipio') then 'city'
            when regexp_full_match(rest, '(company|business|organi[sz]ation|store|shop|firma|firmen|unternehmen|bedrijfs?|societe|entreprise|raisonsociale|empresa|razonsocial)(name|naam)?') then 'company'
            when regexp_full_match(rest, '(full)?(name|naam|nom|nombre)(complet|completo)?1?') or (rest = '' and owner = '' and key <> '') then 'name'
            when regexp_full_match(rest, 'firstname|givenname|forename|vorname|voornaam|prenom') then 'given'
            when regexp_full_match(rest, 'lastname|surname|familyname|nachname|familienname|achternaam|nomdefamille|apellidos?') then 'family'
            when regexp_full_match(rest, '(contact|kontakt)(persoo?n|o)?(name)?|ansprechpartner(in)?') then 'contact'
            when regexp_full_match(rest, '(contact|home|work|main|alt|numerode)?((tele)?phone|tele?fo+n|tel|telf|tlf|mobile?|cell|handy|rufnummer|mobiele?|gsm|portable|telefono|movil|celular)+(number|no|nr|num|nummer)?\d?|contact(number|no)') then 'phone'
        end as role
    from headers
    left join mapped on (mapped.load_id, mapped.header) = (headers.load_id, lower(headers.header))
),

cells as (
    select load_id, line, role, rank, replace(json_extract_string(extra, path), chr(10), ', ') as cell
    from versions inner join parts using (load_id)
    where role is not null
),

best as (
    select load_id, line, role, if(role = 'phone', string_agg(cell, ', ' order by rank), arg_min(cell, rank)) as cell
    from cells
    where cell is not null and (role not in ('company', 'name') or regexp_matches(cell, '\pL'))
    group by load_id, line, role
),

found as (
    select load_id, line, map(list(role), list(cell)) as own from best group by all
)

select
    load_id,
    line,
    coalesce(
        own['company'],
        nullif(concat_ws(' ', own['given'], if(own['given'] is null or own['family'] is null, own['name'], null), own['family']), ''),
        own['contact']
    ) as name,
    case when coalesce(own['address'], own['street']) is not null then concat_ws(
        ', ',
        concat_ws(' ', coalesce(own['address'], own['street']), own['number']),
        own['address_2'],
        nullif(concat_ws(' ', own['postcode'], own['city']), '')
    ) end as address,
    own['phone'] as phone
from found;

-- One row per version of a request, as its file gave it. internal.requests adds what it takes from the
-- row of store.customers with `customer_load_id`. When that changes, the request gets a further version in
-- the same load, with the first one's line in `given_line`. A request that was made out of another's
-- row has that line with a minus. The first of the `windows` may be open at both ends. The maps have
-- each kind of load by its name, or under '' if it has none; `load_kind` is the main one.
create table store.new_requests (
    load_id integer not null,
    line integer not null,
    date date not null,
    request_id varchar not null,
    customer_id varchar not null,
    name varchar,
    address varchar,
    phone varchar,
    lat double,
    lon double,
    placed_address varchar,
    windows struct(earliest time, latest time)[],
    service_minutes double,
    priority double,
    pinned_to varchar,
    skills varchar[],
    pair varchar,
    ready_at time,
    load_kind varchar,
    demand_by_kind map(varchar, double),
    pickup_by_kind map(varchar, double),
    served_by varchar,
    served_order double,
    served_at time,
    served_demand_by_kind map(varchar, double),
    served_pickup_by_kind map(varchar, double),
    extra json,
    superseded_by integer,
    batch integer,
    planned_load_id integer,
    planned_line integer,
    carried_from date,
    carried_id varchar,
    customer_load_id integer,
    given_line integer
);

insert into store.new_requests by name
select
    * exclude (
        earliest, latest, further_windows, demand, demands, pickup, pickups,
        served_demand, served_demands, served_pickup, served_pickups
    ) replace (if(address is null, null, coalesce(placed_address, address)) as address),
    case when coalesce(earliest, latest) is not null or further_windows is not null
        then list_prepend({earliest: earliest, latest: latest}, coalesce(further_windows, []))
    end as windows,
    if(demand is null, demands, map_concat(demands, map([coalesce(load_kind, '')], [demand]))) as demand_by_kind,
    if(pickup is null, pickups, map_concat(pickups, map([coalesce(load_kind, '')], [pickup]))) as pickup_by_kind,
    if(served_demand is null, served_demands, map_concat(served_demands, map([coalesce(load_kind, '')], [served_demand]))) as served_demand_by_kind,
    if(served_pickup is null, served_pickups, map_concat(served_pickups, map([coalesce(load_kind, '')], [served_pickup]))) as served_pickup_by_kind
from store.requests
left join contacts using (load_id, line)
order by load_id, line;

drop table store.requests;
alter table store.new_requests rename to requests;

create table store.new_couriers as
select
    couriers.* exclude (capacity, capacities),
    if(capacity is null, capacities, map_concat(capacities, map([coalesce(load_kind, '')], [capacity]))) as capacity_by_kind,
    contacts.address as depot_address,
    null::varchar as end_address
from store.couriers
left join contacts using (load_id, line)
order by load_id, line;

drop table store.couriers;
drop table contacts;
alter table store.new_couriers rename to couriers;

-- Loads with the same `digest` read their bytes alike.
alter table store.loads add column digest varchar;

-- `subject` is the row's order number, or else what best tells it from others. `replaced_by` is the load
-- that brought a later row for it.
create table store.new_rejected_rows as
select
    rejected_rows.*,
    if(starts_with(reason, 'not routed'), 'not_routed', 'rejected') as code,
    try_cast(coalesce(row_as_read ->> (reading::json ->> '$.headers.date'), reading::json ->> 'date') as date) as date,
    row_as_read ->> coalesce(reading::json ->> '$.headers.request_id', reading::json ->> '$.headers.customer_id') as subject,
    null::integer as replaced_by
from store.rejected_rows
inner join store.loads using (load_id);

drop table store.rejected_rows;
alter table store.new_rejected_rows rename to rejected_rows;
