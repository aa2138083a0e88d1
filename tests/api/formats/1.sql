-- A data folder in format 1, as Saddle 0.1.0 wrote it. Never edit this: add one for each new format.
-- The files beside the database are in the table `folder` at the end, which is no part of the format.
-- ada's token is saddle_ and 64 zeros. Job 6 is marked as running, as a crash leaves it.
PRAGMA application_id = 1396786252;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE documents (
    job    INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    spec   TEXT NOT NULL,          -- JSON, with every default
    result TEXT NOT NULL           -- JSON: version, warnings, error, levels, outputs, ...
) STRICT;
INSERT INTO "documents" VALUES(1,'{"name":"Übung 1","problem":{"type":"stokes","exact":{"u":["sin(x)*cos(y)","-cos(x)*sin(y)"],"p":"x*y*y"},"viscosity":1},"domain":{"type":"mesh","id":1,"grading":1},"element":"p2-p1","algorithm":{"type":"cmucg","inner":"auto"},"level_change":{"constant":0.25,"order":2,"measure":"h","residual":"previous"},"levels":{"first":0,"last":0},"threads":1,"limits":{"seconds":86400,"iterations":10000,"memory_mb":1000},"output":{"solution":true,"iteration_errors":false,"probes":[[0.5,0.25]],"stream_function":false,"inf_sup":false}}','{"version":"0.1.0","seconds":0.059836276000169164,"peak_memory_mb":12.4,"warnings":[],"error":null,"levels":[{"level":0,"h":0.7071067811865476,"unknowns":59,"iterations":1,"residual":0.019643253835788143,"error_u":0.044214572034025505,"rate_u":null,"error_p":0.08504451566116732,"rate_p":null,"estimate_u":null,"estimate_p":null,"convergence_factor":null,"work_units":null,"omega":null,"inf_sup":null,"gamma":null,"delta":null,"rho":null,"delta_threshold":null,"threshold_met":null,"seconds":0.0010955449997709366,"setup_seconds":0.000833872999464802,"load_seconds":8.45160002427292e-05,"solve_seconds":0.00012277399946469814,"error_seconds":5.4382000598707236e-05,"stop":"level-change"}],"outputs":{"probes":[{"at":[0.5,0.25],"u":[0.46602934058265877,-0.2182319895481383],"p":-0.18259168054164931,"psi":null}]}}');
INSERT INTO "documents" VALUES(2,'{"problem":{"type":"stokes","exact":{"u":["sin(pi*x)*sin(pi*y)/(2*pi^2)","sin(pi*x)*sin(pi*y)/(2*pi^2)"],"p":"2/3-x^2-y^2"},"viscosity":1},"domain":{"type":"unit-square","pattern":"union-jack"},"element":"p2-p1","algorithm":{"type":"cmu","alpha":1,"inner":"auto"},"level_change":{"constant":0.5,"order":2,"measure":"h","residual":"previous"},"levels":{"first":2,"last":3},"threads":1,"limits":{"seconds":86400,"iterations":200000,"memory_mb":1000},"output":{"solution":false,"iteration_errors":false,"stream_function":false,"inf_sup":false}}','{"version":"0.1.0","seconds":0.039858327999354515,"peak_memory_mb":6.6,"warnings":[],"error":null,"levels":[{"level":2,"h":0.25,"unknowns":187,"iterations":5,"residual":0.017334596215443525,"error_u":0.036455618569226106,"rate_u":null,"error_p":0.07159513120266607,"rate_p":null,"estimate_u":null,"estimate_p":null,"convergence_factor":null,"work_units":null,"omega":null,"inf_sup":null,"gamma":null,"delta":null,"rho":null,"delta_threshold":null,"threshold_met":null,"seconds":0.019002222000381153,"setup_seconds":0.018357784000727406,"load_seconds":0.00013687599948752904,"solve_seconds":0.00040403699949820293,"error_seconds":0.0001035250006680144,"stop":"level-change"},{"level":3,"h":0.125,"unknowns":659,"iterations":4,"residual":0.005435131219239589,"error_u":0.011532776071212088,"rate_u":1.6604013530041224,"error_p":0.023395683296464596,"rate_p":1.6136191161480515,"estimate_u":0.007036361573600036,"estimate_p":0.012845647622833379,"convergence_factor":null,"work_units":null,"omega":null,"inf_sup":null,"gamma":null,"delta":null,"rho":null,"delta_threshold":null,"threshold_met":null,"seconds":0.006078476999391569,"setup_seconds":0.004769291000229714,"load_seconds":8.879399956640555e-05,"solve_seconds":0.0010845979995792732,"error_seconds":0.00013579400001617614,"stop":"level-change"}],"outputs":{}}');
INSERT INTO "documents" VALUES(3,'{"problem":{"type":"stokes","exact":{"u":["sin(pi*x)*sin(pi*y)/(2*pi^2)","sin(pi*x)*sin(pi*y)/(2*pi^2)"],"p":"2/3-x^2-y^2"},"viscosity":1},"domain":{"type":"unit-square","pattern":"union-jack"},"element":"p2-p1","algorithm":{"type":"cmu","alpha":50,"inner":"auto"},"level_change":{"constant":0.5,"order":2,"measure":"h","residual":"previous"},"levels":{"first":2,"last":3},"threads":1,"limits":{"seconds":86400,"iterations":200000,"memory_mb":1000},"output":{"solution":false,"iteration_errors":false,"stream_function":false,"inf_sup":false}}','{"version":"0.1.0","seconds":0.024800197999866214,"peak_memory_mb":6.5,"warnings":[],"error":{"code":"diverged","message":"The iteration diverges on level 2: by step 2 the residual has grown from 0.203 to 245. CMU needs an alpha below 2: try 1."},"levels":[],"outputs":{}}');
INSERT INTO "documents" VALUES(4,'{"problem":{"type":"stokes","exact":{"u":["sin(pi*x)*sin(pi*y)/(2*pi^2)","sin(pi*x)*sin(pi*y)/(2*pi^2)"],"p":"2/3-x^2-y^2"},"viscosity":1},"domain":{"type":"unit-square","pattern":"union-jack"},"element":"p2-p1","algorithm":{"type":"cmucg","inner":"auto"},"level_change":{"constant":0.0625,"order":2,"measure":"h","residual":"previous"},"levels":{"first":2,"last":3},"threads":1,"limits":{"seconds":86400,"iterations":10000,"memory_mb":1000},"output":{"solution":false,"iteration_errors":false,"stream_function":false,"inf_sup":false}}','{"version":null,"seconds":null,"peak_memory_mb":null,"warnings":[],"error":null,"levels":[],"outputs":{}}');
INSERT INTO "documents" VALUES(5,'{"problem":{"type":"stokes","exact":{"u":["sin(x)*cos(y)","-cos(x)*sin(y)"],"p":"x*y*y"},"viscosity":1},"domain":{"type":"mesh","id":1,"grading":1},"element":"p2-p1","algorithm":{"type":"cmucg","inner":"auto"},"level_change":{"constant":0.01,"order":2,"measure":"h","residual":"previous"},"levels":{"first":0,"last":1},"threads":1,"limits":{"seconds":86400,"iterations":10000,"memory_mb":1000},"output":{"solution":false,"iteration_errors":false,"stream_function":false,"inf_sup":false}}','{"version":null,"seconds":null,"peak_memory_mb":null,"warnings":[],"error":null,"levels":[],"outputs":{}}');
INSERT INTO "documents" VALUES(6,'{"problem":{"type":"stokes","exact":{"u":["sin(pi*x)*sin(pi*y)/(2*pi^2)","sin(pi*x)*sin(pi*y)/(2*pi^2)"],"p":"2/3-x^2-y^2"},"viscosity":1},"domain":{"type":"unit-square","pattern":"union-jack"},"element":"p2-p1","algorithm":{"type":"cmucg","inner":"auto"},"level_change":{"constant":0.0625,"order":2,"measure":"h","residual":"previous"},"levels":{"first":2,"last":3},"threads":1,"limits":{"seconds":86400,"iterations":10000,"memory_mb":1000},"output":{"solution":false,"iteration_errors":false,"stream_function":false,"inf_sup":false}}','{"version":null,"seconds":null,"peak_memory_mb":null,"warnings":[],"error":null,"levels":[],"outputs":{}}');
CREATE TABLE files (
    name  TEXT PRIMARY KEY,        -- relative to the data folder
    bytes INTEGER NOT NULL,
    job   INTEGER REFERENCES jobs ON DELETE CASCADE,
    mesh  INTEGER REFERENCES meshes ON DELETE CASCADE
) STRICT;
INSERT INTO "files" VALUES('meshes/1.msh',390,NULL,1);
INSERT INTO "files" VALUES('fields/1.vtu',2109,1,NULL);
INSERT INTO "files" VALUES('fields/1.json',1719,1,NULL);
CREATE TABLE histories (
    job    INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    events TEXT NOT NULL           -- one a line: its name, a space, JSON
) STRICT;
INSERT INTO "histories" VALUES(1,'start {"attempt":1,"threads":1}
step {"level":0,"iteration":0,"residual":0.07724584717857548,"threshold":0.12500000000000003,"error_u":null,"error_p":null}
step {"level":0,"iteration":1,"residual":0.019643253835788143,"threshold":0.12500000000000003,"error_u":null,"error_p":null}
level {"level":0,"h":0.7071067811865476,"unknowns":59,"iterations":1,"residual":0.019643253835788143,"error_u":0.044214572034025505,"rate_u":null,"error_p":0.08504451566116732,"rate_p":null,"estimate_u":null,"estimate_p":null,"convergence_factor":null,"work_units":null,"omega":null,"inf_sup":null,"gamma":null,"delta":null,"rho":null,"delta_threshold":null,"threshold_met":null,"seconds":0.0010955449997709366,"setup_seconds":0.000833872999464802,"load_seconds":8.45160002427292e-05,"solve_seconds":0.00012277399946469814,"error_seconds":5.4382000598707236e-05,"stop":"level-change"}
');
INSERT INTO "histories" VALUES(2,'start {"attempt":1,"threads":1}
step {"level":2,"iteration":0,"residual":0.2034629293255205,"threshold":0.03125,"error_u":null,"error_p":null}
step {"level":2,"iteration":1,"residual":0.08838990553326437,"threshold":0.03125,"error_u":null,"error_p":null}
step {"level":2,"iteration":2,"residual":0.05155262385165459,"threshold":0.03125,"error_u":null,"error_p":null}
step {"level":2,"iteration":3,"residual":0.03401463471350205,"threshold":0.03125,"error_u":null,"error_p":null}
step {"level":2,"iteration":4,"residual":0.02385985649672287,"threshold":0.03125,"error_u":null,"error_p":null}
step {"level":2,"iteration":5,"residual":0.017334596215443525,"threshold":0.03125,"error_u":null,"error_p":null}
level {"level":2,"h":0.25,"unknowns":187,"iterations":5,"residual":0.017334596215443525,"error_u":0.036455618569226106,"rate_u":null,"error_p":0.07159513120266607,"rate_p":null,"estimate_u":null,"estimate_p":null,"convergence_factor":null,"work_units":null,"omega":null,"inf_sup":null,"gamma":null,"delta":null,"rho":null,"delta_threshold":null,"threshold_met":null,"seconds":0.019002222000381153,"setup_seconds":0.018357784000727406,"load_seconds":0.00013687599948752904,"solve_seconds":0.00040403699949820293,"error_seconds":0.0001035250006680144,"stop":"level-change"}
step {"level":3,"iteration":0,"residual":0.021103137696901208,"threshold":0.0078125,"error_u":null,"error_p":null}
step {"level":3,"iteration":1,"residual":0.013331113727441413,"threshold":0.0078125,"error_u":null,"error_p":null}
step {"level":3,"iteration":2,"residual":0.00976361253672637,"threshold":0.0078125,"error_u":null,"error_p":null}
step {"level":3,"iteration":3,"residual":0.007244890695210521,"threshold":0.0078125,"error_u":null,"error_p":null}
step {"level":3,"iteration":4,"residual":0.005435131219239589,"threshold":0.0078125,"error_u":null,"error_p":null}
level {"level":3,"h":0.125,"unknowns":659,"iterations":4,"residual":0.005435131219239589,"error_u":0.011532776071212088,"rate_u":1.6604013530041224,"error_p":0.023395683296464596,"rate_p":1.6136191161480515,"estimate_u":0.007036361573600036,"estimate_p":0.012845647622833379,"convergence_factor":null,"work_units":null,"omega":null,"inf_sup":null,"gamma":null,"delta":null,"rho":null,"delta_threshold":null,"threshold_met":null,"seconds":0.006078476999391569,"setup_seconds":0.004769291000229714,"load_seconds":8.879399956640555e-05,"solve_seconds":0.0010845979995792732,"error_seconds":0.00013579400001617614,"stop":"level-change"}
');
INSERT INTO "histories" VALUES(3,'start {"attempt":1,"threads":1}
step {"level":2,"iteration":0,"residual":0.2034629293255205,"threshold":0.03125,"error_u":null,"error_p":null}
step {"level":2,"iteration":1,"residual":6.479263079903178,"threshold":0.03125,"error_u":null,"error_p":null}
step {"level":2,"iteration":2,"residual":245.30630038543515,"threshold":0.03125,"error_u":null,"error_p":null}
');
CREATE TABLE idempotency_keys (
    owner  TEXT NOT NULL,
    key    TEXT NOT NULL,
    digest TEXT NOT NULL,          -- SHA-256 of the body, in hex
    job    INTEGER UNIQUE REFERENCES jobs ON DELETE CASCADE,
    study  INTEGER UNIQUE REFERENCES studies ON DELETE CASCADE,
    PRIMARY KEY (owner, key)
) STRICT;
INSERT INTO "idempotency_keys" VALUES('ada','first','e1abe112ee24bec3927ace97de5fde8c5b445fcce2eae561beb2f0214daea4c1',5,NULL);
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
INSERT INTO "jobs" VALUES(1,'Übung 1','ada','stokes mesh p2-p1 cmucg',NULL,1,'succeeded',0,1,1,12.0,86400.0,1,1,0,'2026-12-20T03:32:25.459Z','2026-12-20T03:32:25.467Z','2026-12-20T03:32:25.547Z');
INSERT INTO "jobs" VALUES(2,NULL,'ada','stokes unit-square p2-p1 cmu',1,NULL,'succeeded',1,1,1,12.0,86400.0,1,1,0,'2026-12-20T03:32:25.579Z','2026-12-20T03:32:25.587Z','2026-12-20T03:32:25.644Z');
INSERT INTO "jobs" VALUES(3,NULL,'ada','stokes unit-square p2-p1 cmu',1,NULL,'failed',1,1,1,12.0,86400.0,1,1,0,'2026-12-20T03:32:25.579Z','2026-12-20T03:32:25.651Z','2026-12-20T03:32:25.688Z');
INSERT INTO "jobs" VALUES(4,NULL,'ada','stokes unit-square p2-p1 cmucg',NULL,NULL,'cancelled',0,1,1,12.0,86400.0,NULL,0,0,'2026-12-20T03:32:25.740Z',NULL,'2026-12-20T03:32:25.771Z');
INSERT INTO "jobs" VALUES(5,NULL,'ada','stokes mesh p2-p1 cmucg',NULL,1,'queued',0,1,1,12.0,86400.0,NULL,0,0,'2026-12-20T03:32:25.792Z',NULL,NULL);
INSERT INTO "jobs" VALUES(6,NULL,'ada','stokes unit-square p2-p1 cmucg',NULL,NULL,'running',0,1,1,12.0,86400.0,1,1,0,'2026-12-20T03:32:25.795Z','2026-12-20T03:32:25.795Z',NULL);
CREATE TABLE meshes (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    name    TEXT,
    owner   TEXT NOT NULL,
    created TEXT NOT NULL,
    summary TEXT NOT NULL          -- JSON
) STRICT;
INSERT INTO "meshes" VALUES(1,'box.msh','ada','2026-12-20T03:32:25.439Z','{"dimension":2,"vertices":9,"cells":8,"measure":1,"h":0.7071067811865476,"boundaries":[{"name":"lid","tag":7,"facets":2}],"warnings":[]}');
CREATE TABLE studies (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    name    TEXT,
    owner   TEXT NOT NULL,
    created TEXT NOT NULL,
    paths   TEXT NOT NULL,         -- JSON: the varied fields
    vary    TEXT NOT NULL,         -- JSON
    base    TEXT NOT NULL          -- JSON
) STRICT;
INSERT INTO "studies" VALUES(1,'alpha','ada','2026-12-20T03:32:25.579Z','["algorithm.alpha"]','{"algorithm.alpha":[1,50]}','{"algorithm":"cmu","level_change":0.5,"levels":{"first":2,"last":3}}');
CREATE TABLE tokens (
    name    TEXT PRIMARY KEY,
    hash    TEXT NOT NULL UNIQUE,  -- SHA-256, in hex
    admin   INTEGER NOT NULL,
    created TEXT NOT NULL
) STRICT;
INSERT INTO "tokens" VALUES('ada','5545e769e88e35d8e8b73e0c2254ed60f04019de56241fe50b9eea04c9a7408f',0,'2026-12-20T03:32:25.375Z');
CREATE TABLE usage (file_bytes INTEGER NOT NULL) STRICT;
INSERT INTO "usage" VALUES(4218);
CREATE INDEX jobs_by_status ON jobs (status);
CREATE INDEX jobs_by_owner ON jobs (owner);
CREATE INDEX jobs_by_study ON jobs (study, status, finished) WHERE study IS NOT NULL;
CREATE INDEX jobs_by_mesh ON jobs (mesh) WHERE mesh IS NOT NULL;
CREATE INDEX jobs_in_queue ON jobs (owner, rank) WHERE status = 'queued';
CREATE INDEX files_by_job ON files (job);
CREATE INDEX files_by_mesh ON files (mesh);
CREATE TRIGGER file_added AFTER INSERT ON files
BEGIN
    UPDATE usage SET file_bytes = file_bytes + new.bytes;
END;
CREATE TRIGGER file_removed AFTER DELETE ON files
BEGIN
    UPDATE usage SET file_bytes = file_bytes - old.bytes;
END;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('meshes',1);
INSERT INTO "sqlite_sequence" VALUES('jobs',7);
INSERT INTO "sqlite_sequence" VALUES('studies',1);
COMMIT;
CREATE TEMP TABLE folder (name TEXT, bytes BLOB);
INSERT INTO folder VALUES('fields/1.json', CAST('{"level":0,"dimension":2,"points":[[0,0,0],[0.5,0,0],[0.5,0.5,0],[0.5,0.5,0],[0,0.5,0],[0,0,0],[0.5,0,0],[1,0,0],[1,0.5,0],[1,0.5,0],[0.5,0.5,0],[0.5,0,0],[0,0.5,0],[0.5,0.5,0],[0.5,1,0],[0.5,1,0],[0,1,0],[0,0.5,0],[0.5,0.5,0],[1,0.5,0],[1,1,0],[1,1,0],[0.5,1,0],[0.5,0.5,0]],"triangles":[[0,1,2],[3,4,5],[6,7,8],[9,10,11],[12,13,14],[15,16,17],[18,19,20],[21,22,23]],"u":[[0,0,0],[0.47942553860420295,0,0],[0.42351654471628114,-0.42187568634440614,0],[0.42351654471628114,-0.42187568634440614,0],[0,-0.47942553860420295,0],[0,0,0],[0.47942553860420295,0,0],[0.8414709848078965,0,0],[0.7384602626041286,-0.25903472399992566,0],[0.7384602626041286,-0.25903472399992566,0],[0.42351654471628114,-0.42187568634440614,0],[0.47942553860420295,0,0],[0,-0.47942553860420295,0],[0.42351654471628114,-0.42187568634440614,0],[0.25903472399992566,-0.7384602626041286,0],[0.25903472399992566,-0.7384602626041286,0],[0,-0.8414709848078965,0],[0,-0.47942553860420295,0],[0.42351654471628114,-0.42187568634440614,0],[0.7384602626041286,-0.25903472399992566,0],[0.4546487134128408,-0.4546487134128408,0],[0.4546487134128408,-0.4546487134128408,0],[0.25903472399992566,-0.7384602626041286,0],[0.42351654471628114,-0.42187568634440614,0]],"p":[-0.03769976236791876,-0.28415459624916606,-0.08102876483413259,-0.08102876483413259,-0.2839464616940921,-0.03769976236791876,-0.28415459624916606,-0.020800071118175223,0.11111868012872411,0.11111868012872411,-0.08102876483413259,-0.28415459624916606,-0.2839464616940921,-0.08102876483413259,0.41449307427290244,0.41449307427290244,-0.050933419701784846,-0.2839464616940921,-0.08102876483413259,0.11111868012872411,0.3803867575927439,0.3803867575927439,0.41449307427290244,-0.08102876483413259]}' AS BLOB));
INSERT INTO folder VALUES('fields/1.vtu', X'3c3f786d6c2076657273696f6e3d22312e30223f3e0a3c56544b46696c6520747970653d22556e7374727563747572656447726964222076657273696f6e3d22312e302220627974655f6f726465723d224c6974746c65456e6469616e22206865616465725f747970653d2255496e7436342220636f6d70726573736f723d2276746b5a4c696244617461436f6d70726573736f72223e0a3c556e73747275637475726564477269643e0a3c5069656365204e756d6265724f66506f696e74733d22323522204e756d6265724f6643656c6c733d2238223e0a3c506f696e74733e0a3c44617461417272617920747970653d22466c6f6174363422204e616d653d22706f696e74732220666f726d61743d2262696e61727922204e756d6265724f66436f6d706f6e656e74733d2233223e0a415141414141414141414141414151414141414141466743414141414141414157774141414141414141413d654147467a376b4e77434151524645366f2f2f4d4a54676b64416d4f6e704247486b4f432b4850734d7362667565653365683134366e6f61702b653035504c4a35656a6554396c7a48586a7261547a33305a39636e6d35507673626250354c725432354f396e75372b655162702f507a62663443736b45744b513d3d0a3c2f4461746141727261793e0a3c2f506f696e74733e0a3c43656c6c733e0a3c44617461417272617920747970653d22496e74363422204e616d653d22636f6e6e65637469766974792220666f726d61743d2262696e617279223e0a415141414141414141414141414151414141414141494142414141414141414159414141414141414141413d654146646a7263427744414d77357a65652f332f30677742466e6d4261564979552f7050426975597778495777612f526f7548535176507537586966594139484f415466487337502b50597862772f7a477a6e37724f67463675396f35772f3047664c757466654462353862665546392f33482b786265502b513864687749430a3c2f4461746141727261793e0a3c44617461417272617920747970653d22496e74363422204e616d653d226f6666736574732220666f726d61743d2262696e617279223e0a415141414141414141414141414151414141414141454141414141414141414148674141414141414141413d6541466a5934414148696774424b556c6f4c51636c466142306c70513267424b417741577741445a0a3c2f4461746141727261793e0a3c44617461417272617920747970653d2255496e743822204e616d653d2274797065732220666f726d61743d2262696e617279223e0a415141414141414141414141414151414141414141416741414141414141414143774141414141414141413d6541455445344d4141414d67414c453d0a3c2f4461746141727261793e0a3c2f43656c6c733e0a3c506f696e74446174613e0a3c44617461417272617920747970653d22466c6f6174363422204e616d653d2276656c6f636974792220666f726d61743d2262696e61727922204e756d6265724f66436f6d706f6e656e74733d2233223e0a415141414141414141414141414151414141414141466743414141414141414152674541414141414141413d6541466a594d414f33724e366c3778596438386558625a4339504f566436764f5934692f44696e78306e6c7a7a7437473735706761654b352f5442394532345a37737135664e64654e3539744c747637303342782f53506d796b2b6c6274752f662f6e6c415250446262673454422f5566726934676c6447582b6579302f592b505137664c78362f43786548715965364379372b6a6f657a502b54744b33755950497a6d3764387639756638557778784137554b315430666e39676657716e633976482b4d62673566686b5a58527a69722b7a2f7053772b5a79687a4543377538474e4656766e43352f61545872456c736b323541426576733370522f5654327366314372695572394a697677635833423730396d574a78334435703938713142304f667773584479392f744b6d4f37627239697a766b706c67365034654a51632b326839734446596636412b673875446e576650645339634847596571692f34654c4375662f655a6c7339734a66363432736d57584d664c6e355a2b66757a6f357366327a2f66553549734d756b36584e78317938565833795475326b4e70754468556e54315548317763414447447362513d0a3c2f4461746141727261793e0a3c44617461417272617920747970653d22466c6f6174363422204e616d653d2270726573737572652220666f726d61743d2262696e617279223e0a4151414141414141414141414141514141414141414d6741414141414141414130774141414141414141413d65414542794141332f3262573378786954614f2f2b4878357770597630722f466478554751356e45762b52666279582b5a4b362f4a466f354343706678372b78645038575462363076334367737363744c4e4b2f6e48317944634662783738396d30344c327058457633414231435364544a572f443733476c47434577373832706d4a34436961327678696e363838654836632f644b636747555a797644384d79345149354d2b4f50396156304676417462412f4c77376272337058785439623635723144596661502b6f44796666784536712f33737168746f3945787a2f74774b73477247374676375a784c4732754b4d4d2f763367304f644e307a7a2f695475797951566a59507836645139536e62396b2f6e745a6f4b413d3d0a3c2f4461746141727261793e0a3c2f506f696e74446174613e0a3c43656c6c446174613e0a3c2f43656c6c446174613e0a3c2f50696563653e0a3c2f556e73747275637475726564477269643e0a3c2f56544b46696c653e0a');
INSERT INTO folder VALUES('meshes/1.msh', CAST('$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
1
1 7 "lid"
$EndPhysicalNames
$Nodes
9
1 0.0 0.0 0
2 0.5 0.0 0
3 1.0 0.0 0
4 0.0 0.5 0
5 0.5 0.5 0
6 1.0 0.5 0
7 0.0 1.0 0
8 0.5 1.0 0
9 1.0 1.0 0
$EndNodes
$Elements
10
1 1 2 7 1 7 8
2 1 2 7 1 8 9
3 2 2 1 1 1 2 5
4 2 2 1 1 1 5 4
5 2 2 1 1 2 3 6
6 2 2 1 1 2 6 5
7 2 2 1 1 4 5 8
8 2 2 1 1 4 8 7
9 2 2 1 1 5 6 9
10 2 2 1 1 5 9 8
$EndElements
' AS BLOB));
