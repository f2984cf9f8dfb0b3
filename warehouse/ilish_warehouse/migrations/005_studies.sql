-- Published life histories, the names behind their codes, and animals measured in several types of length.
CREATE TABLE studies_records (
    studied_species VARCHAR, linf_cm DOUBLE, growth_k DOUBLE, t0 DOUBLE, m DOUBLE, l50_cm DOUBLE,
    age_maturity DOUBLE, max_length_cm DOUBLE, max_age DOUBLE, lw_a DOUBLE, lw_b DOUBLE, length_type VARCHAR,
    sex VARCHAR, country VARCHAR, locality VARCHAR, source VARCHAR, family VARCHAR, doubt VARCHAR,
    to_type VARCHAR, to_a DOUBLE, to_b DOUBLE, "database" VARCHAR, spec_code VARCHAR, study VARCHAR NOT NULL,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE taxa_records (
    listed_name VARCHAR NOT NULL, listed_in VARCHAR NOT NULL, "database" VARCHAR, spec_code VARCHAR,
    family_code VARCHAR, family VARCHAR, order_name VARCHAR, class_name VARCHAR, max_length_cm DOUBLE,
    length_type VARCHAR, max_age DOUBLE,
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);

CREATE TABLE length_pairs_records (
    stock VARCHAR NOT NULL, total_cm DOUBLE, fork_cm DOUBLE, standard_cm DOUBLE, carapace_cm DOUBLE,
    occurrence INTEGER,  -- numbers the equal animals of one file
    simulated BOOLEAN, extra VARCHAR, sheet VARCHAR, source_row BIGINT, load_id INTEGER, record_id BIGINT
);
