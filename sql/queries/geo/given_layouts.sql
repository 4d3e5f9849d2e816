select distinct kind, json_keys(extra) as headers from ({query geo/given_rows.sql}) order by all
