-- A list shows how long each job took, so a search looks at that, without reading the results.

ALTER TABLE jobs ADD COLUMN seconds REAL;

UPDATE jobs SET seconds = json_extract(result, '$.seconds')
FROM documents
WHERE job = id AND iif(json_valid(result), json_type(result, '$.seconds') IN ('real', 'integer'), 0);
