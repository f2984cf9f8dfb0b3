-- Every change to the data is a row here. An undo has no file.
CREATE TABLE loads (
    load_id INTEGER PRIMARY KEY,
    loaded_at TIMESTAMP NOT NULL,  -- UTC, as are all times
    file VARCHAR,
    sha256 VARCHAR,
    added BIGINT NOT NULL DEFAULT 0,
    unchanged BIGINT NOT NULL DEFAULT 0,
    superseded BIGINT NOT NULL DEFAULT 0,
    rejected BIGINT NOT NULL DEFAULT 0,  -- rows set aside by a partial load
    options VARCHAR,  -- JSON of how the file was read
    replaces INTEGER,
    completes INTEGER,  -- the partial load whose rest this is
    undoes INTEGER
);

-- From the load `since` on, the records of `load_id` count, or do not.
CREATE TABLE standings (load_id INTEGER NOT NULL, since INTEGER NOT NULL, stands BOOLEAN NOT NULL);

-- What each load holds, so that stocks can be listed without reading records.
CREATE TABLE load_contents (load_id INTEGER NOT NULL, table_name VARCHAR NOT NULL, stock VARCHAR, records BIGINT);

-- From the load `since` on, a record is hidden for as long as the load `by_load` stands.
CREATE TABLE supersessions (
    table_name VARCHAR NOT NULL, record_id BIGINT NOT NULL, by_load INTEGER NOT NULL, since INTEGER NOT NULL
);

-- Each table of records ends alike: further columns as JSON, then where the record came from.
CREATE TABLE catch_records (
    stock VARCHAR NOT NULL, year INTEGER NOT NULL, catch_t DOUBLE, fleet VARCHAR,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE index_records (
    stock VARCHAR NOT NULL, "index" VARCHAR NOT NULL, year INTEGER NOT NULL, value DOUBLE, cv DOUBLE,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE lengths_records (
    stock VARCHAR NOT NULL, date DATE NOT NULL, gear VARCHAR NOT NULL,
    length_cm DOUBLE NOT NULL, bin_cm DOUBLE NOT NULL, count DOUBLE NOT NULL,
    length_type VARCHAR, unit VARCHAR, raised BOOLEAN, "sample" VARCHAR,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE length_weight_records (
    stock VARCHAR NOT NULL, length_cm DOUBLE NOT NULL, weight_g DOUBLE NOT NULL,
    length_type VARCHAR, date DATE,
    occurrence INTEGER,  -- numbers the equal fish of one file
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE logbook_records (
    trip VARCHAR NOT NULL, date DATE, vessel VARCHAR, gear VARCHAR, area VARCHAR, effort DOUBLE,
    species VARCHAR, catch_kg DOUBLE,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE hauls_records (
    survey VARCHAR NOT NULL, haul VARCHAR NOT NULL, date DATE NOT NULL, stratum VARCHAR NOT NULL,
    swept_km2 DOUBLE, species VARCHAR, catch_kg DOUBLE,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE strata_records (
    survey VARCHAR NOT NULL, stratum VARCHAR NOT NULL, area_km2 DOUBLE NOT NULL,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE life_history_records (
    stock VARCHAR NOT NULL, linf_cm DOUBLE, growth_k DOUBLE, t0 DOUBLE, m DOUBLE, m_k DOUBLE,
    l50_cm DOUBLE, l95_cm DOUBLE, lw_a DOUBLE, lw_b DOUBLE, max_age DOUBLE, age_maturity DOUBLE,
    resilience VARCHAR, source VARCHAR, length_type VARCHAR,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE length_relations_records (
    stock VARCHAR NOT NULL, from_type VARCHAR NOT NULL, to_type VARCHAR NOT NULL, a DOUBLE NOT NULL, b DOUBLE NOT NULL,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE priors_records (
    stock VARCHAR NOT NULL, r_low DOUBLE, r_high DOUBLE, start_low DOUBLE, start_high DOUBLE,
    mid_low DOUBLE, mid_high DOUBLE, end_low DOUBLE, end_high DOUBLE, mid_year INTEGER,
    first_year INTEGER, last_year INTEGER, q_first_year INTEGER, q_last_year INTEGER, index_type VARCHAR,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE species_records (
    stock VARCHAR NOT NULL, code VARCHAR, english_name VARCHAR, family VARCHAR, local_name VARCHAR,
    synonyms VARCHAR,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE groups_records (
    stock VARCHAR NOT NULL, member VARCHAR NOT NULL,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE gears_records (
    gear VARCHAR NOT NULL, survey BOOLEAN NOT NULL, aliases VARCHAR,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

-- A cache: the digest of each stock's rows while `as_of` is the last load to have touched the table.
CREATE TABLE fingerprints (
    table_name VARCHAR NOT NULL, as_of INTEGER NOT NULL, stock VARCHAR, digest HUGEINT NOT NULL,
    records BIGINT NOT NULL, simulated BOOLEAN NOT NULL, first_year INTEGER, last_year INTEGER,
    coverage VARCHAR NOT NULL  -- JSON of the rows and amount in each year and gear
);

CREATE TABLE runs (
    run_id BIGINT NOT NULL,
    key VARCHAR NOT NULL,
    stock VARCHAR NOT NULL,
    method VARCHAR NOT NULL,
    scenario VARCHAR NOT NULL,
    outcome VARCHAR NOT NULL,  -- fitted, not_ready or crashed
    message VARCHAR NOT NULL,
    status VARCHAR,  -- what this run alone says, if it was fitted
    estimates VARCHAR,  -- JSON of each quantity's estimate and 95% interval
    inputs VARCHAR NOT NULL,  -- JSON of all that the key was made from
    as_of INTEGER NOT NULL,  -- the last load that the run could see
    finished_at TIMESTAMP NOT NULL
);

-- The only table that is pruned.
CREATE TABLE results (
    run_id BIGINT NOT NULL,
    summary VARCHAR NOT NULL,  -- JSON of what a status needs
    document BLOB NOT NULL,  -- the whole result, as gzipped JSON
    draws BLOB NOT NULL  -- a NumPy .npz archive
);

-- Which run stood for each stock, method and scenario, and since when.
CREATE TABLE assessments (
    assessment_id BIGINT NOT NULL, stock VARCHAR NOT NULL, method VARCHAR NOT NULL, scenario VARCHAR NOT NULL,
    run_id BIGINT NOT NULL, since TIMESTAMP NOT NULL
);

CREATE TABLE releases (
    release_id INTEGER PRIMARY KEY, stock VARCHAR NOT NULL, run_id BIGINT NOT NULL,
    released_by VARCHAR NOT NULL, note VARCHAR NOT NULL, released_at TIMESTAMP NOT NULL,
    status VARCHAR NOT NULL  -- JSON of the status as it was signed
);

-- A stock's first assessment, and each later one that moved its status or a key estimate.
CREATE TABLE changes (
    change_id BIGINT NOT NULL, stock VARCHAR NOT NULL, changed_at TIMESTAMP NOT NULL,
    previous_status VARCHAR, status VARCHAR NOT NULL, grade VARCHAR, method VARCHAR,
    moves VARCHAR NOT NULL,  -- JSON of each estimate that moved: method, quantity, label, before, after
    causes VARCHAR NOT NULL,  -- JSON of what moved them: method, kind, names
    basis VARCHAR NOT NULL  -- JSON of the runs and estimates with which the next is compared
);

CREATE TABLE nights (
    started_at TIMESTAMP NOT NULL, finished_at TIMESTAMP NOT NULL, summary VARCHAR NOT NULL,
    faults VARCHAR NOT NULL,  -- JSON list of what went wrong
    last_change_id BIGINT NOT NULL  -- changes up to this one have been sent
);
