-- The part of a year's catch, or of a day's lengths, that a record is: `part` is JSON of its month, district
-- or site, and `split` lists the names in it.
ALTER TABLE catch_records ADD COLUMN part VARCHAR;
ALTER TABLE catch_records ADD COLUMN split VARCHAR;
ALTER TABLE lengths_records ADD COLUMN part VARCHAR;
ALTER TABLE lengths_records ADD COLUMN split VARCHAR;

-- How each table of a loaded file was read. A later file with the same headers gets the same answers.
CREATE TABLE readings (
    load_id INTEGER NOT NULL,
    signature VARCHAR,  -- a digest of the headers
    name VARCHAR,  -- of the file and sheet, without dates
    answers VARCHAR,  -- JSON of the options
    plan VARCHAR  -- JSON of each column's role, unit and evidence
);
