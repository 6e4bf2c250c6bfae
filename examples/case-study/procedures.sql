-- The workflow of "A Study of Partitioning and Parallel UDF Execution with the SAP HANA Database"
-- (Große, May and Lehner, 2014): which tests fail after a change to which group of files?

-- Keeps every failure, and a share of the rest. Drawn by hash, so that all plans give the same rows.
CREATE PROCEDURE biased_sample(IN cases TABLE, IN percent INTEGER DEFAULT 10, OUT kept TABLE) LANGUAGE SQL
PARTITION(cases(MINPART(NONE), MAXPART(ANY)))
ENSURE KEY(kept = cases), PRESERVE ORDER(kept = cases), SIZE(kept = 0.1 * cases)
AS $$
  kept = FROM cases WHERE status <> 'ok' OR hash(id) % 100 < $percent;
$$;

-- Of pairs of files in one commit, those that met in a large share of both files' commits.
CREATE PROCEDURE often_together(IN pairs TABLE, IN totals TABLE, IN share DOUBLE DEFAULT 0.6, OUT edges TABLE) LANGUAGE SQL
PARTITION(pairs(MINPART(NONE), MAXPART(file1, file2)), totals(MINPART(NONE), MAXPART(NONE)))
ENSURE KEY(edges = pairs), SIZE(edges = 0.02 * pairs)
AS $$
  met = SELECT file1, file2, count(*) AS commits, list(hash) AS hashes FROM pairs GROUP BY file1, file2;
  edges = SELECT file1, file2, hashes FROM met
          JOIN totals one ON one.id_file = file1 JOIN totals other ON other.id_file = file2
          WHERE met.commits >= $share * greatest(one.commits, other.commits);
$$;

-- Components the first way, as in the paper's Script 2: each edge carries a group, and all edges
-- move twice in every round.
CREATE PROCEDURE least_by_file1(IN edges TABLE, OUT lowered TABLE) LANGUAGE SQL
PARTITION(edges(MINPART(NONE), MAXPART(file1)))
ENSURE KEY(lowered = edges)
AS $$
  lowered = SELECT * REPLACE (min(group_id) OVER (PARTITION BY file1) AS group_id) FROM edges;
$$;

CREATE PROCEDURE least_by_file2(IN edges TABLE, OUT lowered TABLE, OUT changes TABLE) LANGUAGE SQL
PARTITION(edges(MINPART(NONE), MAXPART(file2)))
ENSURE KEY(lowered = edges)
AS $$
  compared = SELECT *, min(group_id) OVER (PARTITION BY file2) AS least FROM edges;
  lowered = SELECT file1, file2, hashes, least AS group_id FROM compared;
  changes = SELECT bool_or(least < group_id) AS changed FROM compared;
$$;

CREATE PROCEDURE components_by_edges(IN graph TABLE, OUT nodes TABLE) LANGUAGE SQL
AS $$
  edges = SELECT *, file1 AS group_id FROM graph;
  DO
    CALL least_by_file1(edges, edges);
    CALL least_by_file2(edges, edges, changes);
  WHILE (SELECT bool_or(changed) FROM changes);
  nodes = SELECT file1 AS id_file, min(group_id) AS group_id FROM edges GROUP BY file1;
$$;

-- The second way, as in its Script 3: the edges stay where they are, and only the nodes move.
CREATE PROCEDURE pull_to_file1(IN edges TABLE, IN nodes TABLE, OUT lowered TABLE) LANGUAGE SQL
PARTITION(edges(MINPART(NONE), MAXPART(file1)), nodes(MINPART(NONE), MAXPART(NONE)))
ENSURE SIZE(lowered = nodes), RUNTIMEAPPROX(edges + nodes)
AS $$
  lowered = SELECT file1 AS id_file, min(group_id) AS group_id FROM edges JOIN nodes ON id_file = file2 GROUP BY file1;
$$;

CREATE PROCEDURE pull_to_file2(IN edges TABLE, IN nodes TABLE, OUT lowered TABLE, OUT changes TABLE) LANGUAGE SQL
PARTITION(edges(MINPART(NONE), MAXPART(file2)), nodes(MINPART(NONE), MAXPART(NONE)))
ENSURE SIZE(lowered = nodes), RUNTIMEAPPROX(edges + nodes)
AS $$
  lowered = SELECT file2 AS id_file, min(group_id) AS group_id FROM edges JOIN nodes ON id_file = file1 GROUP BY file2;
  changes = SELECT bool_or(lowered.group_id < nodes.group_id) AS changed FROM lowered JOIN nodes USING (id_file);
$$;

CREATE PROCEDURE components_by_nodes(IN edges TABLE, OUT nodes TABLE) LANGUAGE SQL
AS $$
  nodes = SELECT DISTINCT file1 AS id_file, file1 AS group_id FROM edges;
  DO
    CALL pull_to_file1(edges, nodes, nodes);
    CALL pull_to_file2(edges, nodes, nodes, changes);
  WHILE (SELECT bool_or(changed) FROM changes);
$$;

-- The sample between its two joins.
CREATE VIEW sampled_tests AS
SELECT hash, status
FROM biased_sample(ON (SELECT id, id_make, status FROM test_cases JOIN test_profiles USING (id_test)))
JOIN git_commit USING (id_make);

-- Every file is paired with itself too, so a file with no companion is a group of its own.
CREATE VIEW file_graph AS
FROM often_together(
  ON (SELECT one.id_file AS file1, other.id_file AS file2, hash FROM changed_file one JOIN changed_file other USING (hash))
  ON (SELECT id_file, count(*) AS commits FROM changed_file GROUP BY id_file));

-- For each group of files, the sampled tests that ran after a change to it.
CREATE PROCEDURE failures(IN nodes TABLE, IN tests TABLE, OUT o TABLE) LANGUAGE SQL
AS $$
  touched = SELECT DISTINCT group_id, hash FROM nodes JOIN changed_file USING (id_file);
  outcomes = SELECT hash, count(*) AS tests, count_if(status = 'failed') AS failed FROM tests GROUP BY hash;
  o = SELECT group_id, sum(tests) AS tests, sum(failed) AS failed FROM touched JOIN outcomes USING (hash) GROUP BY group_id;
$$;
