CREATE TABLE fleet_records (
    area VARCHAR NOT NULL, gear VARCHAR NOT NULL, year INTEGER NOT NULL, month INTEGER NOT NULL,
    boats DOUBLE NOT NULL, fishing_days DOUBLE NOT NULL, site VARCHAR,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE activity_records (
    area VARCHAR NOT NULL, gear VARCHAR NOT NULL, date DATE NOT NULL,
    boats_seen DOUBLE NOT NULL, boats_out DOUBLE NOT NULL, site VARCHAR,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

-- An index's month was a further column. A number from 1 to 12 moves to the new column. Any other text stays
-- a further column, under the name that a second column "month" gets.
ALTER TABLE index_records ADD COLUMN month INTEGER;
UPDATE index_records
SET month = (extra ->> 'month')::INTEGER, extra = nullif(json_merge_patch(extra, '{"month":null}')::VARCHAR, '{}')
WHERE regexp_full_match(extra ->> 'month', '0?[1-9]|1[0-2]');
UPDATE index_records SET extra = regexp_replace(extra, '([{,])"month":', '\1"month_2":')
WHERE (extra ->> 'month') IS NOT NULL;
