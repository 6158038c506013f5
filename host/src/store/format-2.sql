-- Turns format 1 into format 2.

-- What is remembered of the source, in parts, so that a save writes only what it changed.
CREATE TABLE lineage (name TEXT PRIMARY KEY, part_lz4 BLOB NOT NULL);

PRAGMA user_version = 2;
