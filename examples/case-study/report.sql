-- ./furrow -f examples/case-study/data.sql -f examples/case-study/procedures.sql -f examples/case-study/report.sql
FROM failures(ON components_by_edges(ON file_graph) ON sampled_tests) ORDER BY failed DESC, group_id LIMIT 5;

FROM failures(ON components_by_nodes(ON file_graph) ON sampled_tests) ORDER BY failed DESC, group_id LIMIT 5;

SELECT operator, sum(executions) AS executions, sum(rows_out) AS rows_out FROM furrow_profile() GROUP BY ALL ORDER BY ALL;
