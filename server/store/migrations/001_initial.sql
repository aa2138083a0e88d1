-- The first format of the data folder. It is released: change it by a further file, never here.
--
--   saddle.db                      this database; its user_version counts the files applied
--   meshes/ID.msh                  an upload, byte for byte
--   fields/ID.vtu, fields/ID.json  a job's solution, and the sample of it
--   incoming/, lock, reserve       hold nothing that must be kept
--
-- Times are RFC 3339 in UTC. Ids are never used again, so a link cannot come to mean another job.

CREATE TABLE tokens (
    name    TEXT PRIMARY KEY,
    hash    TEXT NOT NULL UNIQUE,  -- SHA-256, in hex
    admin   INTEGER NOT NULL,
    created TEXT NOT NULL
) STRICT;

CREATE TABLE meshes (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    name    TEXT,
    owner   TEXT NOT NULL,
    created TEXT NOT NULL,
    summary TEXT NOT NULL          -- JSON
) STRICT;

CREATE TABLE studies (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    name    TEXT,
    owner   TEXT NOT NULL,
    created TEXT NOT NULL,
    paths   TEXT NOT NULL,         -- JSON: the varied fields
    vary    TEXT NOT NULL,         -- JSON
    base    TEXT NOT NULL          -- JSON
) STRICT;

-- This is also the queue. It stays narrow, so that searching it is quick.
CREATE TABLE jobs (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    name          TEXT,
    owner         TEXT NOT NULL,
    keywords      TEXT NOT NULL,               -- of the spec, for searching
    study         INTEGER REFERENCES studies ON DELETE CASCADE,
    mesh          INTEGER REFERENCES meshes ON DELETE SET NULL,
    status        TEXT NOT NULL DEFAULT 'queued'
                  CHECK (status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    rank          INTEGER NOT NULL,            -- the lowest of an owner's jobs goes first
    cores         INTEGER NOT NULL,            -- reserved while it runs
    elastic       INTEGER NOT NULL,            -- whether it may borrow idle cores too
    memory_mb     REAL NOT NULL,               -- as estimated
    time_limit    REAL NOT NULL,               -- in seconds
    threads       INTEGER,                     -- what it was given
    attempts      INTEGER NOT NULL DEFAULT 0,
    interruptions INTEGER NOT NULL DEFAULT 0,  -- attempts during which the daemon died
    created       TEXT NOT NULL,
    started       TEXT,
    finished      TEXT
) STRICT;

CREATE INDEX jobs_by_status ON jobs (status);
CREATE INDEX jobs_by_owner ON jobs (owner);
CREATE INDEX jobs_by_study ON jobs (study, status, finished) WHERE study IS NOT NULL;
CREATE INDEX jobs_by_mesh ON jobs (mesh) WHERE mesh IS NOT NULL;
CREATE INDEX jobs_in_queue ON jobs (owner, rank) WHERE status = 'queued';

CREATE TABLE documents (
    job    INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    spec   TEXT NOT NULL,          -- JSON, with every default
    result TEXT NOT NULL           -- JSON: version, warnings, error, levels, outputs, ...
) STRICT;

CREATE TABLE histories (
    job    INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    events TEXT NOT NULL           -- one a line: its name, a space, JSON
) STRICT;

CREATE TABLE idempotency_keys (
    owner  TEXT NOT NULL,
    key    TEXT NOT NULL,
    digest TEXT NOT NULL,          -- SHA-256 of the body, in hex
    job    INTEGER UNIQUE REFERENCES jobs ON DELETE CASCADE,
    study  INTEGER UNIQUE REFERENCES studies ON DELETE CASCADE,
    PRIMARY KEY (owner, key)
) STRICT;

-- Meshes and fields lie beside the database. A file without a row here is litter.
CREATE TABLE files (
    name  TEXT PRIMARY KEY,        -- relative to the data folder
    bytes INTEGER NOT NULL,
    job   INTEGER REFERENCES jobs ON DELETE CASCADE,
    mesh  INTEGER REFERENCES meshes ON DELETE CASCADE
) STRICT;

CREATE INDEX files_by_job ON files (job);
CREATE INDEX files_by_mesh ON files (mesh);

-- One row: the sum of files.bytes.
CREATE TABLE usage (file_bytes INTEGER NOT NULL) STRICT;
INSERT INTO usage VALUES (0);

CREATE TRIGGER file_added AFTER INSERT ON files
BEGIN
    UPDATE usage SET file_bytes = file_bytes + new.bytes;
END;

CREATE TRIGGER file_removed AFTER DELETE ON files
BEGIN
    UPDATE usage SET file_bytes = file_bytes - old.bytes;
END;
