-- A list shows a job's titles and the settings that tell it from its like, and a search finds them.
-- Jobs that were stored without them get them here, from their specs.

CREATE TEMP TABLE older AS
SELECT id, coalesce(study, keywords || ' ' || coalesce(name, '')) AS family
FROM jobs JOIN documents ON job = id
WHERE iif(json_valid(spec) AND json_valid(result), json_type(result, '$.settings') IS NULL, 0);

-- Those that the whole family shares tell nothing.
CREATE TEMP TABLE telling AS
WITH member AS (SELECT id, family, count(*) OVER (PARTITION BY family) AS members FROM older),
leaf AS (
    SELECT member.id, family, members, tree.id AS place,
           replace(replace(replace(substr(fullkey, 3), '"', ''), '[', '.'), ']', '') AS field,
           CASE type WHEN 'text' THEN substr(atom, 1, 60) WHEN 'integer' THEN atom
                     WHEN 'real' THEN printf('%.7g', atom) ELSE type END AS value
    FROM member JOIN documents ON job = member.id,
         json_tree(json_remove(spec, '$.name', '$.element', '$.problem.type', '$.algorithm.type',
                               '$.domain.type', '$.domain.vertices', '$.domain.cells',
                               '$.domain.boundaries', '$.limits.memory_mb', '$.threads',
                               '$.output.solution')) AS tree
    WHERE members > 1 AND type NOT IN ('object', 'array')
),
counted AS (SELECT *, count(*) OVER (PARTITION BY family, field, value) AS sharers FROM leaf)
SELECT id, json_group_array(setting) AS settings, group_concat(setting, ' ') AS words
FROM (SELECT id, field || '=' || value AS setting,
             row_number() OVER (PARTITION BY id ORDER BY place) AS number
      FROM counted WHERE sharers < members)
WHERE number <= 24 GROUP BY id;

UPDATE documents SET result = json_set(result, '$.settings', json(settings))
FROM telling WHERE job = telling.id;

-- The words of the titles that the names themselves lack.
WITH title (choice, words) AS (VALUES
    ('mesh', 'Your own'), ('p2-p1', '(Taylor-Hood)'), ('p1-p1-pspg', 'with'),
    ('rt0-p0', '(Raviart-Thomas)'), ('cr-p0', '(Crouzeix-Raviart)'), ('cmu', 'Cascadic Uzawa'),
    ('cmug', 'Cascadic Uzawa gradient'), ('cmucg', 'Cascadic Uzawa'),
    ('nonlinear-uzawa', 'inexact'), ('bpcg', 'Bramble-Pasciak'), ('multigrid', 'All-at-once'),
    ('fmg', 'Full multigrid'))
UPDATE jobs SET keywords = keywords || ' ' || coalesce(
    (SELECT group_concat(words || ' ', '') FROM title
     WHERE instr(' ' || keywords || ' ', ' ' || choice || ' ')), '')
WHERE id IN (SELECT id FROM older);

UPDATE jobs SET keywords = keywords || words || ' ' FROM telling WHERE jobs.id = telling.id;

DROP TABLE telling;
DROP TABLE older;
