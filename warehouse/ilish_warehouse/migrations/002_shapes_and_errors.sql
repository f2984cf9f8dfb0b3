-- A gear's shape, which may be all that a row says of it.
ALTER TABLE gears_records ADD COLUMN shape VARCHAR;
ALTER TABLE gears_records ALTER COLUMN survey DROP NOT NULL;

-- How sure each life-history value is.
ALTER TABLE life_history_records ADD COLUMN linf_cm_cv DOUBLE;
ALTER TABLE life_history_records ADD COLUMN growth_k_cv DOUBLE;
ALTER TABLE life_history_records ADD COLUMN m_cv DOUBLE;
ALTER TABLE life_history_records ADD COLUMN m_k_cv DOUBLE;
ALTER TABLE life_history_records ADD COLUMN l50_cm_cv DOUBLE;
