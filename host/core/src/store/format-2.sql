-- Turns format 1 into format 2.

-- What is remembered of the source, in parts, so that a save writes only what it changed.
CREATE TABLE lineage (name TEXT PRIMARY KEY, part_lz4 BLOB NOT NULL);

-- A write may be that of a part of a value. Its route is like '3.0.', or '' for the whole, so a
-- part sorts after those that hold it.
ALTER TABLE writes RENAME TO whole_writes;
CREATE TABLE writes (
    preview TEXT NOT NULL, view INTEGER NOT NULL, ordinal INTEGER NOT NULL, route TEXT NOT NULL,
    value BLOB NOT NULL,
    PRIMARY KEY (preview, view, ordinal, route)
);
INSERT INTO writes SELECT preview, view, ordinal, '', value FROM whole_writes;
DROP TABLE whole_writes;

-- What the running app has in hand: unfinished tasks, and what `on_appear` set up.
CREATE TABLE work (
    preview TEXT NOT NULL, id INTEGER NOT NULL, work BLOB NOT NULL,
    PRIMARY KEY (preview, id)
) WITHOUT ROWID;

PRAGMA user_version = 2;
