-- Synthetic data.
set session_replication_role = replica;
delete from auth.users;
insert into agents.ai_lensers (id, name, created_at)
select id, name, created_at from unnest(array[
  '(01a28ab7-cdc7-7278-928d-42381fb1c976,Team,"2026-12-18 19:53:51.291448+00")'
]::agents.ai_lensers[]);
insert into agents.case_history (case_id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, byte_size, until_version)
select case_id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, byte_size, until_version from unnest(array[
  '(01a28ab7-cdf0-7359-96ac-e6f2762b1d21,01a28ab7-cde6-700a-bb7c-62f03805e1ec,small,"""2 + 2""",4,1,{easy},1,1,1,f,8,2)',
  '(01a28ab7-cdf1-7147-b1fd-31efeea66c18,01a28ab7-cde6-700a-bb7c-62f03805e1ec,case-b7c2b7ce3389,"""0 / 0""","{""contains"": ""undefined""}",1,{},3,3,1,f,32,3)'
]::agents.case_history[]);
insert into agents.cases_versions (evaluation_id, version, added, changed, removed, created_by, created_at)
select evaluation_id, version, added, changed, removed, created_by, created_at from unnest(array[
  '(01a28ab7-cde6-700a-bb7c-62f03805e1ec,1,3,0,0,c0cc6220-0da0-4389-a36c-26664ea67b15,"2026-12-18 19:53:51.328231+00")',
  '(01a28ab7-cde6-700a-bb7c-62f03805e1ec,2,0,1,0,c0cc6220-0da0-4389-a36c-26664ea67b15,"2026-12-18 19:53:51.947314+00")',
  '(01a28ab7-cde6-700a-bb7c-62f03805e1ec,3,0,0,1,c0cc6220-0da0-4389-a36c-26664ea67b15,"2026-12-18 19:53:51.959379+00")',
  '(01a28ab7-d169-722f-8bcd-003726b4c487,1,1,0,0,c0cc6220-0da0-4389-a36c-26664ea67b15,"2026-12-18 19:53:52.230098+00")',
  '(01a28ab7-d228-70ce-891d-9ca8d6e3b37b,1,1,0,0,c0cc6220-0da0-4389-a36c-26664ea67b15,"2026-12-18 19:53:52.420254+00")'
]::agents.cases_versions[]);
insert into agents.documents (id, target_id, file_name, text, user_defined_id, created_at)
select id, target_id, file_name, text, user_defined_id, created_at from unnest(array[
  '(01a28ab7-d21e-7224-a5c1-63183ca6b697,01a28ab7-d20f-725c-917b-0af59ad82982,mill.txt,$900,mill,"2026-12-18 19:53:52.411392+00")'
]::agents.documents[]);
insert into agents.evaluation_baselines (id, evaluation_id, run_id, score, set_at, set_by)
select id, evaluation_id, run_id, score, set_at, set_by from unnest(array[
  '(01a28ab7-d02e-7080-89db-7447e7badbf8,01a28ab7-cde6-700a-bb7c-62f03805e1ec,01a28ab7-ce2d-712a-8b6e-a9d997bdeb39,1,"2026-12-18 19:53:51.915536+00",c0cc6220-0da0-4389-a36c-26664ea67b15)'
]::agents.evaluation_baselines[]);
insert into agents.evaluation_case_results (id, evaluation_run_id, case_id, iteration, user_defined_id, "position", weight, tags, case_hash, score, passed, error, criteria, output, tool_calls, steps, latency_ms, input_tokens, output_tokens, cost, byte_size)
select id, evaluation_run_id, case_id, iteration, user_defined_id, "position", weight, tags, case_hash, score, passed, error, criteria, output, tool_calls, steps, latency_ms, input_tokens, output_tokens, cost, byte_size from unnest(array[
  '(01a28ab7-cff2-7131-a6ee-fb3328daaca1,01a28ab7-ce2d-712a-8b6e-a9d997bdeb39,01a28ab7-cdf1-7147-b1fd-31efeea66c18,1,case-b7c2b7ce3389,3,1,{},5b612d07-1f4b-d381-f524-34be81f98a35,,f,"It crashed",,,,,,,,,236,t)',
  '(01a28ab7-cff3-7301-87e3-2f222601322a,01a28ab7-ce2d-712a-8b6e-a9d997bdeb39,01a28ab7-cdf0-7359-96ac-e6f2762b1d21,1,small,1,1,{easy},bac23b38-9b47-94e1-c471-c299a5dd7917,1,t,,"[{""name"": ""matches_expected"", ""score"": 1, ""passed"": true, ""reason"": null}]","""4""",,,,,,,297,f)',
  '(01a28ab7-cff3-732b-9e09-fc57228af025,01a28ab7-ce2d-712a-8b6e-a9d997bdeb39,01a28ab7-cdf1-7126-b8a4-891a03c1527d,1,large,2,0.5,{},3035c3a4-be00-b424-8ac2-3522f427d791,1,t,,"[{""name"": ""matches_expected"", ""score"": 1, ""passed"": true, ""reason"": null}]","""18446744073709551617""",,,,,,,312,f)',
  '(01a28ab7-d0bf-7108-94fe-9f4d89476c17,01a28ab7-d07d-72c7-97b1-66c5cd08d831,01a28ab7-cdf0-7359-96ac-e6f2762b1d21,1,small,1,2,{easy},bac23b38-9b47-94e1-c471-c299a5dd7917,1,t,,"[{""name"": ""number"", ""score"": 1, ""passed"": true, ""reason"": null}]","""4.""",,,,,,,288,f)',
  '(01a28ab7-d0c0-7087-bec9-487864d84679,01a28ab7-d07d-72c7-97b1-66c5cd08d831,01a28ab7-cdf1-7126-b8a4-891a03c1527d,1,large,2,0.5,{},3035c3a4-be00-b424-8ac2-3522f427d791,0,f,,"[{""name"": ""number"", ""score"": 0, ""passed"": false, ""reason"": ""expected 18446744073709551617, got 18446744073709551616""}]","""18446744073709551616""",,,,,,,357,t)',
  '(01a28ab7-d0f9-713a-932d-07983edd01a7,01a28ab7-d0e9-7138-9f59-c783fc57ec4a,01a28ab7-cdf0-7359-96ac-e6f2762b1d21,1,small,1,2,{easy},bac23b38-9b47-94e1-c471-c299a5dd7917,1,t,,"[{""name"": ""number"", ""score"": 1, ""passed"": true, ""reason"": null}]","""4.""",,,,,,,288,f)',
  '(01a28ab7-d0f9-7202-9874-f6189aa5633c,01a28ab7-d0e9-7138-9f59-c783fc57ec4a,01a28ab7-cdf1-7126-b8a4-891a03c1527d,1,large,2,0.5,{},3035c3a4-be00-b424-8ac2-3522f427d791,0,f,,"[{""name"": ""number"", ""score"": 0, ""passed"": false, ""reason"": ""expected 18446744073709551617, got 18446744073709551616""}]","""18446744073709551616""",,,,,,,357,t)',
  '(01a28ab7-d1fe-70b7-9416-2db19492b089,01a28ab7-d1e6-72cb-9cb4-f5fcb86bf381,01a28ab7-d16e-7287-8d97-fab9da029bb8,1,case-a854259cfcb0,1,1,{},96d594c7-bcf8-149e-76a5-628b0b588382,1,,,"[{""name"": ""expected"", ""score"": 1, ""passed"": null, ""reason"": null}]","""On owls""",,"[{""kind"": ""model"", ""name"": ""echo"", ""path"": [""write""], ""input"": ""On owls"", ""output"": ""On owls"", ""latency_ms"": 2}]",2,2,2,6e-06,477,f)',
  '(01a28ab7-d267-7058-90b0-b66b69bc5b74,01a28ab7-d254-7391-a3f9-6e8d4a0258d3,01a28ab7-d22c-7220-a6d3-204b45130b0e,1,mill,1,1,{},cba13efc-4c0b-fb82-77b8-ff7f017173d8,1,t,,"[{""name"": ""fields"", ""score"": 1, ""fields"": {""rent"": {""score"": 1, ""reason"": null, ""decided_by"": ""rule""}}, ""passed"": true, ""reason"": null}]","{""rent"": ""$900""}",,,2,,,,371,f)'
]::agents.evaluation_case_results[]);
insert into agents.evaluation_cases (id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, created_at)
select id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, created_at from unnest(array[
  '(01a28ab7-cdf1-7126-b8a4-891a03c1527d,01a28ab7-cde6-700a-bb7c-62f03805e1ec,large,"{""prompt"": ""2⁶⁴ + 1""}","""18446744073709551617""",0.5,{},2,2,1,f,47,"2026-12-18 19:53:51.328231+00")',
  '(01a28ab7-cdf0-7359-96ac-e6f2762b1d21,01a28ab7-cde6-700a-bb7c-62f03805e1ec,small,"""2 + 2""",4,2,{easy},1,1,2,f,8,"2026-12-18 19:53:51.328231+00")',
  '(01a28ab7-cdf1-7147-b1fd-31efeea66c18,01a28ab7-cde6-700a-bb7c-62f03805e1ec,case-b7c2b7ce3389,"""0 / 0""","{""contains"": ""undefined""}",1,{},3,3,3,t,32,"2026-12-18 19:53:51.328231+00")',
  '(01a28ab7-d16e-7287-8d97-fab9da029bb8,01a28ab7-d169-722f-8bcd-003726b4c487,case-a854259cfcb0,"{""topic"": ""owls""}","""On owls""",1,{},1,1,1,f,26,"2026-12-18 19:53:52.230098+00")',
  '(01a28ab7-d22c-7220-a6d3-204b45130b0e,01a28ab7-d228-70ce-891d-9ca8d6e3b37b,mill,"""mill""","{""rent"": 900}",1,{},1,1,1,f,19,"2026-12-18 19:53:52.420254+00")'
]::agents.evaluation_cases[]);
insert into agents.evaluation_rubrics (id, evaluation_id, version, criteria, is_current, created_at)
select id, evaluation_id, version, criteria, is_current, created_at from unnest(array[
  '(01a28ab7-cde7-70a0-9e7b-fb29c0dd8d28,01a28ab7-cde6-700a-bb7c-62f03805e1ec,1,"[{""name"": ""matches_expected"", ""check"": {""type"": ""expected"", ""all_or_nothing"": true}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]",f,"2026-12-18 19:53:51.328231+00")',
  '(01a28ab7-d063-724f-a9be-4892e101f514,01a28ab7-cde6-700a-bb7c-62f03805e1ec,2,"[{""name"": ""number"", ""check"": {""type"": ""number""}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]",t,"2026-12-18 19:53:51.968138+00")',
  '(01a28ab7-d228-71e0-ae6f-c26ab9a889b0,01a28ab7-d228-70ce-891d-9ca8d6e3b37b,1,"[{""name"": ""fields"", ""check"": {""mode"": ""rules"", ""type"": ""fields""}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]",t,"2026-12-18 19:53:52.420254+00")'
]::agents.evaluation_rubrics[]);
insert into agents.evaluation_runs (id, evaluation_id, number, label, rubric_id, cases_version, case_count, iterations, concurrency, pinned_target, model_id, output_set_id, rescored_run_id, team_run_id, status, result_count, failed_result_count, score, summary, error, created_at, started_at, completed_at)
select id, evaluation_id, number, label, rubric_id, cases_version, case_count, iterations, concurrency, pinned_target, model_id, output_set_id, rescored_run_id, team_run_id, status, result_count, failed_result_count, score, summary, error, created_at, started_at, completed_at from unnest(array[
  '(01a28ab7-ce2d-712a-8b6e-a9d997bdeb39,01a28ab7-cde6-700a-bb7c-62f03805e1ec,1,first,01a28ab7-cde7-70a0-9e7b-fb29c0dd8d28,1,3,1,,,,01a28ab7-ce1f-7090-877c-8c1544bf2561,,,completed,3,1,1,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": null, ""latency_p95_ms"": null}, ""counts"": {""total"": 3, ""failed"": 0, ""passed"": 2, ""errored"": 1}, ""fields"": {}, ""criteria"": [{""name"": ""matches_expected"", ""score"": 1, ""failed"": 0}], ""warnings"": []}",,"2026-12-18 19:53:51.400157+00","2026-12-18 19:53:51.732565+00","2026-12-18 19:53:51.876005+00")',
  '(01a28ab7-d07d-72c7-97b1-66c5cd08d831,01a28ab7-cde6-700a-bb7c-62f03805e1ec,2,second,01a28ab7-d063-724f-a9be-4892e101f514,3,2,1,,,,01a28ab7-d073-72cf-a3bf-0305a3380d27,,,completed,2,1,0.8,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": null, ""latency_p95_ms"": null}, ""counts"": {""total"": 2, ""failed"": 1, ""passed"": 1, ""errored"": 0}, ""fields"": {}, ""criteria"": [{""name"": ""number"", ""score"": 0.8, ""failed"": 1}], ""warnings"": []}",,"2026-12-18 19:53:51.993271+00","2026-12-18 19:53:52.004417+00","2026-12-18 19:53:52.07196+00")',
  '(01a28ab7-d0e9-7138-9f59-c783fc57ec4a,01a28ab7-cde6-700a-bb7c-62f03805e1ec,3,"Run 2, rescored",01a28ab7-d063-724f-a9be-4892e101f514,3,2,1,,,,,01a28ab7-d07d-72c7-97b1-66c5cd08d831,,completed,2,1,0.8,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": null, ""latency_p95_ms"": null}, ""counts"": {""total"": 2, ""failed"": 1, ""passed"": 1, ""errored"": 0}, ""fields"": {}, ""criteria"": [{""name"": ""number"", ""score"": 0.8, ""failed"": 1}], ""warnings"": []}",,"2026-12-18 19:53:52.102565+00","2026-12-18 19:53:52.10957+00","2026-12-18 19:53:52.123969+00")',
  '(01a28ab7-d254-7391-a3f9-6e8d4a0258d3,01a28ab7-d228-70ce-891d-9ca8d6e3b37b,1,reader,01a28ab7-d228-71e0-ae6f-c26ab9a889b0,1,1,1,,,,01a28ab7-d250-731a-af54-6e3c786fc0f8,,,completed,1,0,1,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": 2, ""latency_p95_ms"": 2}, ""counts"": {""total"": 1, ""failed"": 0, ""passed"": 1, ""errored"": 0}, ""fields"": {""rent"": 1}, ""criteria"": [{""name"": ""fields"", ""score"": 1, ""failed"": 0}], ""warnings"": []}",,"2026-12-18 19:53:52.460024+00","2026-12-18 19:53:52.47209+00","2026-12-18 19:53:52.498077+00")',
  '(01a28ab7-d1e6-72cb-9cb4-f5fcb86bf381,01a28ab7-d169-722f-8bcd-003726b4c487,1,publish,,1,1,1,,"{""root"": ""01a28ab7-d154-7229-b825-97daff4f0353"", ""models"": {""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c"": {""id"": ""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a28ab7-d135-7074-8285-db75c7d8b808"": {""name"": ""title"", ""definition"": {""model_id"": ""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c"", ""template"": ""On [[topic]]""}, ""target_type"": ""lens""}, ""01a28ab7-d154-7229-b825-97daff4f0353"": {""name"": ""publish"", ""definition"": {""edges"": [], ""nodes"": [{""key"": ""write"", ""target_id"": ""01a28ab7-d135-7074-8285-db75c7d8b808""}], ""inputs"": [""topic""]}, ""target_type"": ""workflow""}}, ""model_override"": null}",,,,01a28ab7-d177-71d9-92fb-1991d47aeb13,completed,1,0,1,"{""flaky"": 0, ""usage"": {""cost"": 0.000006, ""input_tokens"": 2, ""output_tokens"": 2, ""latency_p50_ms"": 2, ""latency_p95_ms"": 2}, ""counts"": {""total"": 1, ""failed"": 0, ""passed"": 1, ""errored"": 0}, ""fields"": {}, ""criteria"": [{""name"": ""expected"", ""score"": 1, ""failed"": 0}], ""warnings"": []}",,"2026-12-18 19:53:52.353135+00","2026-12-18 19:53:52.366224+00","2026-12-18 19:53:52.385359+00")'
]::agents.evaluation_runs[]);
insert into agents.evaluations (id, owner_lenser_id, ai_lenser_id, target_type, target_id, name, description, scoring_rules, iterations, cases_version, case_count, last_run_number, created_at)
select id, owner_lenser_id, ai_lenser_id, target_type, target_id, name, description, scoring_rules, iterations, cases_version, case_count, last_run_number, created_at from unnest(array[
  '(01a28ab7-cde6-700a-bb7c-62f03805e1ec,c0cc6220-0da0-4389-a36c-26664ea67b15,01a28ab7-cdc7-7278-928d-42381fb1c976,agent,,Sums,,"{""rubric"": ""binary_pass""}",1,3,2,3,"2026-12-18 19:53:51.328231+00")',
  '(01a28ab7-d169-722f-8bcd-003726b4c487,c0cc6220-0da0-4389-a36c-26664ea67b15,,workflow,01a28ab7-d154-7229-b825-97daff4f0353,Titles,,{},1,1,1,1,"2026-12-18 19:53:52.230098+00")',
  '(01a28ab7-d228-70ce-891d-9ca8d6e3b37b,c0cc6220-0da0-4389-a36c-26664ea67b15,,agent,01a28ab7-d20f-725c-917b-0af59ad82982,Leases,,"{""criteria"": [{""name"": ""fields"", ""check"": {""mode"": ""rules"", ""type"": ""fields""}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]}",1,1,1,1,"2026-12-18 19:53:52.420254+00")'
]::agents.evaluations[]);
insert into agents.models (id, owner_lenser_id, ai_lenser_id, label, name, provider, parameters, input_price, output_price, created_at)
select id, owner_lenser_id, ai_lenser_id, label, name, provider, parameters, input_price, output_price, created_at from unnest(array[
  '(01a28ab7-d121-70b2-b6a4-7b3d50b1a42c,c0cc6220-0da0-4389-a36c-26664ea67b15,,echo,echo,default,"{""temperature"": 0}",1,2,"2026-12-18 19:53:52.1556+00")'
]::agents.models[]);
insert into agents.output_sets (id, evaluation_id, name, row_count, iterations, created_at)
select id, evaluation_id, name, row_count, iterations, created_at from unnest(array[
  '(01a28ab7-ce1f-7090-877c-8c1544bf2561,01a28ab7-cde6-700a-bb7c-62f03805e1ec,first,3,1,"2026-12-18 19:53:51.384334+00")',
  '(01a28ab7-d073-72cf-a3bf-0305a3380d27,01a28ab7-cde6-700a-bb7c-62f03805e1ec,second,2,1,"2026-12-18 19:53:51.984762+00")',
  '(01a28ab7-d250-731a-af54-6e3c786fc0f8,01a28ab7-d228-70ce-891d-9ca8d6e3b37b,reader,1,1,"2026-12-18 19:53:52.460024+00")'
]::agents.output_sets[]);
insert into agents.outputs (output_set_id, user_defined_id, iteration, output, tool_calls, latency_ms, error)
select output_set_id, user_defined_id, iteration, output, tool_calls, latency_ms, error from unnest(array[
  '(01a28ab7-ce1f-7090-877c-8c1544bf2561,small,1,"""4""",,,,3)',
  '(01a28ab7-ce1f-7090-877c-8c1544bf2561,large,1,"""18446744073709551617""",,,,22)',
  '(01a28ab7-ce1f-7090-877c-8c1544bf2561,case-b7c2b7ce3389,1,,,,"It crashed",0)',
  '(01a28ab7-d073-72cf-a3bf-0305a3380d27,small,1,"""4.""",,,,4)',
  '(01a28ab7-d073-72cf-a3bf-0305a3380d27,large,1,"""18446744073709551616""",,,,22)',
  '(01a28ab7-d250-731a-af54-6e3c786fc0f8,mill,1,"{""rent"": ""$900""}",,2,,16)'
]::agents.outputs[]);
insert into agents.ownerships (ai_lenser_id, owner_lenser_id, role, granted_at, revoked_at)
select ai_lenser_id, owner_lenser_id, role, granted_at, revoked_at from unnest(array[
  '(01a28ab7-cdc7-7278-928d-42381fb1c976,c0cc6220-0da0-4389-a36c-26664ea67b15,owner,"2026-12-18 19:53:51.291448+00",)'
]::agents.ownerships[]);
insert into agents.profiles (id, created_at)
select id, created_at from unnest(array[
  '(c0cc6220-0da0-4389-a36c-26664ea67b15,"2026-12-18 19:53:51.291448+00")'
]::agents.profiles[]);
insert into agents.targets (id, owner_lenser_id, ai_lenser_id, name, target_type, definition, created_at)
select id, owner_lenser_id, ai_lenser_id, name, target_type, definition, created_at from unnest(array[
  '(01a28ab7-d135-7074-8285-db75c7d8b808,c0cc6220-0da0-4389-a36c-26664ea67b15,,title,lens,"{""model_id"": ""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c"", ""template"": ""On [[topic]]""}","2026-12-18 19:53:52.176717+00")',
  '(01a28ab7-d142-73ba-887c-c96edb5af123,c0cc6220-0da0-4389-a36c-26664ea67b15,,reviewer,agent,"{""model_id"": ""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c"", ""instructions"": ""Review.""}","2026-12-18 19:53:52.192382+00")',
  '(01a28ab7-d154-7229-b825-97daff4f0353,c0cc6220-0da0-4389-a36c-26664ea67b15,,publish,workflow,"{""edges"": [], ""nodes"": [{""key"": ""write"", ""target_id"": ""01a28ab7-d135-7074-8285-db75c7d8b808""}], ""inputs"": [""topic""]}","2026-12-18 19:53:52.203774+00")',
  '(01a28ab7-d20f-725c-917b-0af59ad82982,c0cc6220-0da0-4389-a36c-26664ea67b15,,reader,agent,"{""prompts"": [{""name"": ""rent"", ""prompt"": ""Rent?""}], ""model_id"": ""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c""}","2026-12-18 19:53:52.394164+00")'
]::agents.targets[]);
insert into agents.tasks (id, owner_lenser_id, kind, request, status, done, total, result, error, created_at, started_at, completed_at)
select id, owner_lenser_id, kind, request, status, done, total, result, error, created_at, started_at, completed_at from unnest(array[
  '(01a28ab7-d236-73c0-bf81-407240469fa1,c0cc6220-0da0-4389-a36c-26664ea67b15,extract,"{""target"": {""root"": ""01a28ab7-d20f-725c-917b-0af59ad82982"", ""models"": {""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c"": {""id"": ""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a28ab7-d20f-725c-917b-0af59ad82982"": {""name"": ""reader"", ""definition"": {""prompts"": [{""name"": ""rent"", ""prompt"": ""Rent?""}], ""model_id"": ""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c""}, ""target_type"": ""agent""}}, ""model_override"": null}, ""documents"": [{""id"": ""01a28ab7-d21e-7224-a5c1-63183ca6b697"", ""user_defined_id"": ""mill""}], ""evaluation_id"": ""01a28ab7-d228-70ce-891d-9ca8d6e3b37b""}",completed,1,1,"{""run_id"": ""01a28ab7-d254-7391-a3f9-6e8d4a0258d3""}",,"2026-12-18 19:53:52.435323+00","2026-12-18 19:53:52.443312+00","2026-12-18 19:53:52.469227+00")'
]::agents.tasks[]);
insert into agents.team_runs (id, workflow_id, input, pinned_target, assignee_kind, assignee_name, pinned_assignee, status, output, assignee_output, steps, error, created_at, started_at, completed_at)
select id, workflow_id, input, pinned_target, assignee_kind, assignee_name, pinned_assignee, status, output, assignee_output, steps, error, created_at, started_at, completed_at from unnest(array[
  E'(01a28ab7-d177-71d9-92fb-1991d47aeb13,01a28ab7-d154-7229-b825-97daff4f0353,"{""topic"": ""bees""}","{""root"": ""01a28ab7-d154-7229-b825-97daff4f0353"", ""models"": {""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c"": {""id"": ""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a28ab7-d135-7074-8285-db75c7d8b808"": {""name"": ""title"", ""definition"": {""model_id"": ""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c"", ""template"": ""On [[topic]]""}, ""target_type"": ""lens""}, ""01a28ab7-d154-7229-b825-97daff4f0353"": {""name"": ""publish"", ""definition"": {""edges"": [], ""nodes"": [{""key"": ""write"", ""target_id"": ""01a28ab7-d135-7074-8285-db75c7d8b808""}], ""inputs"": [""topic""]}, ""target_type"": ""workflow""}}, ""model_override"": null}",evaluator,reviewer,"{""root"": ""01a28ab7-d142-73ba-887c-c96edb5af123"", ""models"": {""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c"": {""id"": ""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a28ab7-d142-73ba-887c-c96edb5af123"": {""name"": ""reviewer"", ""definition"": {""model_id"": ""01a28ab7-d121-70b2-b6a4-7b3d50b1a42c"", ""instructions"": ""Review.""}, ""target_type"": ""agent""}}, ""model_override"": null}",completed,"""On bees""","""{\\\\""input\\\\"":{\\\\""topic\\\\"":\\\\""bees\\\\""},\\\\""output\\\\"":\\\\""On bees\\\\""}""","[{""kind"": ""model"", ""name"": ""echo"", ""path"": [""write""], ""input"": ""On bees"", ""output"": ""On bees"", ""latency_ms"": 21}, {""kind"": ""model"", ""name"": ""echo"", ""path"": [""assignee""], ""input"": ""{\\\\""input\\\\"":{\\\\""topic\\\\"":\\\\""bees\\\\""},\\\\""output\\\\"":\\\\""On bees\\\\""}"", ""output"": ""{\\\\""input\\\\"":{\\\\""topic\\\\"":\\\\""bees\\\\""},\\\\""output\\\\"":\\\\""On bees\\\\""}"", ""latency_ms"": 3}]",,"2026-12-18 19:53:52.244628+00","2026-12-18 19:53:52.256923+00","2026-12-18 19:53:52.353745+00")'
]::agents.team_runs[]);
insert into agents.workflow_assignments (id, workflow_id, assignee_kind, assignee_id, created_at)
select id, workflow_id, assignee_kind, assignee_id, created_at from unnest(array[
  '(01a28ab7-d160-7086-ac36-ca975afb8e97,01a28ab7-d154-7229-b825-97daff4f0353,evaluator,01a28ab7-d142-73ba-887c-c96edb5af123,"2026-12-18 19:53:52.221837+00")'
]::agents.workflow_assignments[]);
insert into auth.users (id, aud, role, email, encrypted_password, phone, email_confirmed_at, invited_at, confirmation_token, confirmation_sent_at, recovery_token, recovery_sent_at, email_change, email_change_token_new, email_change_token_current, email_change_sent_at, email_change_confirm_status, phone_confirmed_at, phone_change, phone_change_token, phone_change_sent_at, reauthentication_token, reauthentication_sent_at, raw_app_meta_data, raw_user_meta_data, banned_until, deleted_at, is_sso_user, is_anonymous, last_sign_in_at, created_at, updated_at)
select id, aud, role, email, encrypted_password, phone, email_confirmed_at, invited_at, confirmation_token, confirmation_sent_at, recovery_token, recovery_sent_at, email_change, email_change_token_new, email_change_token_current, email_change_sent_at, email_change_confirm_status, phone_confirmed_at, phone_change, phone_change_token, phone_change_sent_at, reauthentication_token, reauthentication_sent_at, raw_app_meta_data, raw_user_meta_data, banned_until, deleted_at, is_sso_user, is_anonymous, last_sign_in_at, created_at, updated_at from unnest(array[
  '(c0cc6220-0da0-4389-a36c-26664ea67b15,authenticated,authenticated,owner@lenser.localhost,,,"2026-12-18 19:53:51.085442+00","2026-12-18 19:53:51.085442+00",,,,,,,,,,0,,,,,,,"{""provider"": ""email"", ""providers"": [""email""], ""local_owner"": true}",{},,,f,f,,"2026-12-18 19:53:51.085442+00","2026-12-18 19:53:51.085442+00")'
]::auth.users[]);
