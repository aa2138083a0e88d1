-- The second format adds to the data folder:
--
--   commits    the count below, as text; a database that is behind it has lost changes
--   orphans/   files that the database does not know, kept for the administrator

ALTER TABLE usage ADD COLUMN commits INTEGER NOT NULL DEFAULT 0;  -- that were synced

ALTER TABLE jobs ADD COLUMN waiting TEXT;  -- why a job that has been started is queued again
