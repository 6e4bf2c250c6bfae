-- Splits each user's clicks into visits: a pause of over 30 minutes starts a new one.
-- The clicks are made up. Name your own CSV, JSON or Parquet file in their place.
SELECT user_id, session, min(ts) AS started, max(ts) - min(ts) AS lasted, count(*) AS clicks
FROM sessionize(
  ON 'examples/clicks.csv'
  PARTITION BY user_id
  ORDER BY ts
  TIMEOUT(INTERVAL 30 MINUTE)
)
GROUP BY user_id, session
ORDER BY user_id, session;
