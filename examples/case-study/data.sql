-- Made-up data in the shape of a build system's: commits, the files that each changed, and the
-- results of the tests that ran on it. SET VARIABLE commits first for another size.
CREATE MACRO draw(n, salt, below) AS (hash(n, salt) % below)::INTEGER;
SET VARIABLE commits = coalesce(getvariable('commits'), 2000);

CREATE TABLE git_commit AS
SELECT n::INTEGER AS id_make, n AS hash, DATE '2024-01-01' + draw(n, 'day', 365) AS commit_date
FROM range(getvariable('commits')) numbers(n);

-- A commit changes a few neighbouring files of one module, so a module's files form chains.
CREATE TABLE changed_file AS
SELECT DISTINCT hash, 16 * draw(hash, 'module', getvariable('commits') // 60) + draw(hash, 'first', 11) + step::INTEGER AS id_file
FROM git_commit, range(6) steps(step)
WHERE draw(hash, step, 10) < 9;

CREATE TABLE test_profiles AS
SELECT n::INTEGER AS id_test, (n // 10)::INTEGER AS id_make FROM range(10 * getvariable('commits')) numbers(n);

CREATE TABLE test_cases AS
SELECT n AS id, draw(n, 'test', 10 * getvariable('commits')) AS id_test, if(draw(n, 'status', 50) = 0, 'failed', 'ok') AS status
FROM range(60 * getvariable('commits')) numbers(n);
