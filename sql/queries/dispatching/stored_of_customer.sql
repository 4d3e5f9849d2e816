-- What is stored of the customers in $ids, with the texts that no other customer has.
with versions as (
    select load_id, line, customer_id, request_id, lat, lon, extra, [name, address, phone] as contact from store.requests
    union all
    select load_id, line, customer_id, null, lat, lon, extra, [name, address, phone, email, notes] from store.customers
),

texts as (
    select
        list_contains($ids, customer_id) as is_own,
        unnest(coalesce(json_extract_string(extra, '$.*'), []) || contact || [request_id, string_split(contact[2], ',')[1]]) as text
    from versions
),

own as (
    from versions where list_contains($ids, customer_id)
)

select
    (select count(*) from own) as versions,
    (
        select list(load_id) from (
            select load_id from own
            union
            select listings.load_id from store.listings
            semi join own on (own.load_id, own.line) = (version_load_id, version_line)
        )
    ) as load_ids,
    (select list(distinct request_id) from own where request_id is not null) as request_ids,
    (select list(distinct [lat, lon]) from own where lat is not null) as places,
    (select list(text) from (select text from texts where text is not null group by text having bool_and(is_own))) as texts,
    (select list(distinct text) from texts where not is_own and contains(text, $customer_id)) as others_texts
