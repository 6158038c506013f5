-- Format 1. `preview` is '' for the app itself. Every BLOB is JSON; those named *_lz4 are
-- compressed as an LZ4 block behind its length.

-- The live state. `writes` holds the values that changed since their view's record was written.
CREATE TABLE views (
    preview TEXT NOT NULL, id INTEGER NOT NULL, record BLOB NOT NULL,
    PRIMARY KEY (preview, id)
);
CREATE TABLE writes (
    preview TEXT NOT NULL, view INTEGER NOT NULL, ordinal INTEGER NOT NULL, value BLOB NOT NULL,
    PRIMARY KEY (preview, view, ordinal)
);
CREATE TABLE previews (preview TEXT PRIMARY KEY, last_view INTEGER NOT NULL);

-- The history. Its documents name values by hash, so an unchanged value is stored once.
CREATE TABLE reloads (
    preview TEXT NOT NULL, number INTEGER NOT NULL, summary BLOB NOT NULL,
    state_before_lz4 BLOB, findings_lz4 BLOB,
    PRIMARY KEY (preview, number)
);
CREATE TABLE past_values (
    preview TEXT NOT NULL, hash TEXT NOT NULL, value BLOB NOT NULL,
    PRIMARY KEY (preview, hash)
);
-- Apart from the values, because changing a row's number would write the whole value again.
CREATE TABLE past_uses (
    preview TEXT NOT NULL, hash TEXT NOT NULL, last_reload INTEGER NOT NULL,
    PRIMARY KEY (preview, hash)
) WITHOUT ROWID;

CREATE TABLE dropped (number INTEGER PRIMARY KEY, preview TEXT NOT NULL, dropped BLOB NOT NULL);
CREATE TABLE snapshots (
    preview TEXT NOT NULL, name TEXT NOT NULL, time INTEGER NOT NULL, size INTEGER NOT NULL,
    state_lz4 BLOB NOT NULL,
    PRIMARY KEY (preview, name)
);

-- When each visitor of `devhost run` left.
CREATE TABLE visits (preview TEXT PRIMARY KEY, time INTEGER NOT NULL);
CREATE INDEX visits_by_time ON visits (time);

PRAGMA user_version = 1;
