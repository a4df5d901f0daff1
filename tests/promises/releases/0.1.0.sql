-- Synthetic data.
set session_replication_role = replica;
delete from auth.users;
insert into agents.ai_lensers (id, name, created_at)
select id, name, created_at from unnest(array[
  '(01a2877c-1cf7-733c-bbbb-042abe66effb,Team,"2026-12-18 04:49:47.752177+00")'
]::agents.ai_lensers[]);
insert into agents.case_history (case_id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, byte_size, until_version)
select case_id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, byte_size, until_version from unnest(array[
  '(01a2877c-1d4b-7230-a961-c9b640e2064b,01a2877c-1d3e-70e3-a2c5-87fceb64c54e,small,"""2 + 2""",4,1,{easy},1,1,1,f,8,2)',
  '(01a2877c-1d4c-70a9-99c4-6b2dd95d0eaf,01a2877c-1d3e-70e3-a2c5-87fceb64c54e,case-b7c2b7ce3389,"""0 / 0""","{""contains"": ""undefined""}",1,{},3,3,1,f,32,3)'
]::agents.case_history[]);
insert into agents.cases_versions (evaluation_id, version, added, changed, removed, created_by, created_at)
select evaluation_id, version, added, changed, removed, created_by, created_at from unnest(array[
  '(01a2877c-1d3e-70e3-a2c5-87fceb64c54e,1,3,0,0,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,"2026-12-18 04:49:47.822931+00")',
  '(01a2877c-1d3e-70e3-a2c5-87fceb64c54e,2,0,1,0,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,"2026-12-18 04:49:48.602539+00")',
  '(01a2877c-1d3e-70e3-a2c5-87fceb64c54e,3,0,0,1,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,"2026-12-18 04:49:48.631878+00")',
  '(01a2877c-2197-7171-96e0-f7d2469bb220,1,1,0,0,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,"2026-12-18 04:49:48.947218+00")',
  '(01a2877c-22f0-70c6-9010-9a580292d5cf,1,1,0,0,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,"2026-12-18 04:49:49.292544+00")'
]::agents.cases_versions[]);
insert into agents.documents (id, target_id, file_name, text, user_defined_id, created_at)
select id, target_id, file_name, text, user_defined_id, created_at from unnest(array[
  '(01a2877c-22de-71bb-bde2-8e7558c09232,01a2877c-22c2-7349-8525-7a71110524c8,mill.txt,$900,mill,"2026-12-18 04:49:49.271882+00")'
]::agents.documents[]);
insert into agents.evaluation_baselines (id, evaluation_id, run_id, score, set_at, set_by)
select id, evaluation_id, run_id, score, set_at, set_by from unnest(array[
  '(01a2877c-201b-71e7-b74c-6730675a5ae1,01a2877c-1d3e-70e3-a2c5-87fceb64c54e,01a2877c-1da0-7003-917e-617bb55089e4,1,"2026-12-18 04:49:48.564366+00",f9b00644-49ca-43d1-9ac1-1fe2ac401f6b)'
]::agents.evaluation_baselines[]);
insert into agents.evaluation_case_results (id, evaluation_run_id, case_id, iteration, user_defined_id, "position", weight, tags, case_hash, score, passed, error, criteria, output, tool_calls, steps, latency_ms, input_tokens, output_tokens, cost, byte_size)
select id, evaluation_run_id, case_id, iteration, user_defined_id, "position", weight, tags, case_hash, score, passed, error, criteria, output, tool_calls, steps, latency_ms, input_tokens, output_tokens, cost, byte_size from unnest(array[
  '(01a2877c-1fb2-72d7-bac1-28f4830dd8a4,01a2877c-1da0-7003-917e-617bb55089e4,01a2877c-1d4c-70a9-99c4-6b2dd95d0eaf,1,case-b7c2b7ce3389,3,1,{},5b612d07-1f4b-d381-f524-34be81f98a35,,f,"It crashed",,,,,,,,,236,t)',
  '(01a2877c-1fb6-7024-b86b-374d6eafafbb,01a2877c-1da0-7003-917e-617bb55089e4,01a2877c-1d4b-7230-a961-c9b640e2064b,1,small,1,1,{easy},bac23b38-9b47-94e1-c471-c299a5dd7917,1,t,,"[{""name"": ""matches_expected"", ""score"": 1, ""passed"": true, ""reason"": null}]","""4""",,,,,,,297,f)',
  '(01a2877c-1fb6-7071-96e8-450918422a32,01a2877c-1da0-7003-917e-617bb55089e4,01a2877c-1d4c-7080-9862-f355978037d7,1,large,2,0.5,{},3035c3a4-be00-b424-8ac2-3522f427d791,1,t,,"[{""name"": ""matches_expected"", ""score"": 1, ""passed"": true, ""reason"": null}]","""18446744073709551617""",,,,,,,312,f)',
  '(01a2877c-20c3-72ca-a177-acd3d86d4fb4,01a2877c-209b-71b0-bd88-ea15e9cf63d5,01a2877c-1d4b-7230-a961-c9b640e2064b,1,small,1,2,{easy},bac23b38-9b47-94e1-c471-c299a5dd7917,1,t,,"[{""name"": ""number"", ""score"": 1, ""passed"": true, ""reason"": null}]","""4.""",,,,,,,288,f)',
  '(01a2877c-20c3-73c1-b77b-4fcbb2e07636,01a2877c-209b-71b0-bd88-ea15e9cf63d5,01a2877c-1d4c-7080-9862-f355978037d7,1,large,2,0.5,{},3035c3a4-be00-b424-8ac2-3522f427d791,0,f,,"[{""name"": ""number"", ""score"": 0, ""passed"": false, ""reason"": ""expected 18446744073709551617, got 18446744073709551616""}]","""18446744073709551616""",,,,,,,357,t)',
  '(01a2877c-2113-7073-88bf-89905d056bcb,01a2877c-20ef-7327-97c5-81de8208bd04,01a2877c-1d4b-7230-a961-c9b640e2064b,1,small,1,2,{easy},bac23b38-9b47-94e1-c471-c299a5dd7917,1,t,,"[{""name"": ""number"", ""score"": 1, ""passed"": true, ""reason"": null}]","""4.""",,,,,,,288,f)',
  '(01a2877c-2113-716f-9a44-5fcd5dd464e3,01a2877c-20ef-7327-97c5-81de8208bd04,01a2877c-1d4c-7080-9862-f355978037d7,1,large,2,0.5,{},3035c3a4-be00-b424-8ac2-3522f427d791,0,f,,"[{""name"": ""number"", ""score"": 0, ""passed"": false, ""reason"": ""expected 18446744073709551617, got 18446744073709551616""}]","""18446744073709551616""",,,,,,,357,t)',
  '(01a2877c-2297-7025-920e-0821856f0af5,01a2877c-227e-733a-8f88-bbd870401da4,01a2877c-219d-71d5-b52d-259ce030dc30,1,case-a854259cfcb0,1,1,{},96d594c7-bcf8-149e-76a5-628b0b588382,1,,,"[{""name"": ""expected"", ""score"": 1, ""passed"": null, ""reason"": null}]","""On owls""",,"[{""kind"": ""model"", ""name"": ""echo"", ""path"": [""write""], ""input"": ""On owls"", ""output"": ""On owls"", ""latency_ms"": 4}]",4,2,2,6e-06,477,f)',
  '(01a2877c-234f-70db-8ab2-dfadd10fb44d,01a2877c-232f-720d-8f93-5556625c3ac6,01a2877c-22f5-71c9-9b8c-24c7f198d354,1,mill,1,1,{},cba13efc-4c0b-fb82-77b8-ff7f017173d8,1,t,,"[{""name"": ""fields"", ""score"": 1, ""fields"": {""rent"": {""score"": 1, ""reason"": null, ""decided_by"": ""rule""}}, ""passed"": true, ""reason"": null}]","{""rent"": ""$900""}",,,3,,,,371,f)'
]::agents.evaluation_case_results[]);
insert into agents.evaluation_cases (id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, created_at)
select id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, created_at from unnest(array[
  '(01a2877c-1d4c-7080-9862-f355978037d7,01a2877c-1d3e-70e3-a2c5-87fceb64c54e,large,"{""prompt"": ""2⁶⁴ + 1""}","""18446744073709551617""",0.5,{},2,2,1,f,47,"2026-12-18 04:49:47.822931+00")',
  '(01a2877c-1d4b-7230-a961-c9b640e2064b,01a2877c-1d3e-70e3-a2c5-87fceb64c54e,small,"""2 + 2""",4,2,{easy},1,1,2,f,8,"2026-12-18 04:49:47.822931+00")',
  '(01a2877c-1d4c-70a9-99c4-6b2dd95d0eaf,01a2877c-1d3e-70e3-a2c5-87fceb64c54e,case-b7c2b7ce3389,"""0 / 0""","{""contains"": ""undefined""}",1,{},3,3,3,t,32,"2026-12-18 04:49:47.822931+00")',
  '(01a2877c-219d-71d5-b52d-259ce030dc30,01a2877c-2197-7171-96e0-f7d2469bb220,case-a854259cfcb0,"{""topic"": ""owls""}","""On owls""",1,{},1,1,1,f,26,"2026-12-18 04:49:48.947218+00")',
  '(01a2877c-22f5-71c9-9b8c-24c7f198d354,01a2877c-22f0-70c6-9010-9a580292d5cf,mill,"""mill""","{""rent"": 900}",1,{},1,1,1,f,19,"2026-12-18 04:49:49.292544+00")'
]::agents.evaluation_cases[]);
insert into agents.evaluation_rubrics (id, evaluation_id, version, criteria, is_current, created_at)
select id, evaluation_id, version, criteria, is_current, created_at from unnest(array[
  '(01a2877c-1d40-708f-84c0-1c603e7c3935,01a2877c-1d3e-70e3-a2c5-87fceb64c54e,1,"[{""name"": ""matches_expected"", ""check"": {""type"": ""expected"", ""all_or_nothing"": true}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]",f,"2026-12-18 04:49:47.822931+00")',
  '(01a2877c-206f-706d-aaf1-13c9b0b95949,01a2877c-1d3e-70e3-a2c5-87fceb64c54e,2,"[{""name"": ""number"", ""check"": {""type"": ""number""}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]",t,"2026-12-18 04:49:48.648469+00")',
  '(01a2877c-22f0-720e-bc7c-20a5afd07f13,01a2877c-22f0-70c6-9010-9a580292d5cf,1,"[{""name"": ""fields"", ""check"": {""mode"": ""rules"", ""type"": ""fields""}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]",t,"2026-12-18 04:49:49.292544+00")'
]::agents.evaluation_rubrics[]);
insert into agents.evaluation_runs (id, evaluation_id, number, label, rubric_id, cases_version, case_count, iterations, concurrency, pinned_target, model_id, output_set_id, rescored_run_id, team_run_id, status, result_count, failed_result_count, score, summary, error, created_at, started_at, completed_at)
select id, evaluation_id, number, label, rubric_id, cases_version, case_count, iterations, concurrency, pinned_target, model_id, output_set_id, rescored_run_id, team_run_id, status, result_count, failed_result_count, score, summary, error, created_at, started_at, completed_at from unnest(array[
  '(01a2877c-1da0-7003-917e-617bb55089e4,01a2877c-1d3e-70e3-a2c5-87fceb64c54e,1,first,01a2877c-1d40-708f-84c0-1c603e7c3935,1,3,1,,,,01a2877c-1d89-70a8-9a7d-c1d2d18f4e87,,,completed,3,1,1,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": null, ""latency_p95_ms"": null}, ""counts"": {""total"": 3, ""failed"": 0, ""passed"": 2, ""errored"": 1}, ""fields"": {}, ""criteria"": [{""name"": ""matches_expected"", ""score"": 1, ""failed"": 0}], ""warnings"": []}",,"2026-12-18 04:49:47.929086+00","2026-12-18 04:49:48.363138+00","2026-12-18 04:49:48.500888+00")',
  '(01a2877c-209b-71b0-bd88-ea15e9cf63d5,01a2877c-1d3e-70e3-a2c5-87fceb64c54e,2,second,01a2877c-206f-706d-aaf1-13c9b0b95949,3,2,1,,,,01a2877c-208d-716d-b060-e22f062793e4,,,completed,2,1,0.8,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": null, ""latency_p95_ms"": null}, ""counts"": {""total"": 2, ""failed"": 1, ""passed"": 1, ""errored"": 0}, ""fields"": {}, ""criteria"": [{""name"": ""number"", ""score"": 0.8, ""failed"": 1}], ""warnings"": []}",,"2026-12-18 04:49:48.69549+00","2026-12-18 04:49:48.719838+00","2026-12-18 04:49:48.743188+00")',
  '(01a2877c-20ef-7327-97c5-81de8208bd04,01a2877c-1d3e-70e3-a2c5-87fceb64c54e,3,"Run 2, rescored",01a2877c-206f-706d-aaf1-13c9b0b95949,3,2,1,,,,,01a2877c-209b-71b0-bd88-ea15e9cf63d5,,completed,2,1,0.8,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": null, ""latency_p95_ms"": null}, ""counts"": {""total"": 2, ""failed"": 1, ""passed"": 1, ""errored"": 0}, ""fields"": {}, ""criteria"": [{""name"": ""number"", ""score"": 0.8, ""failed"": 1}], ""warnings"": []}",,"2026-12-18 04:49:48.773766+00","2026-12-18 04:49:48.80075+00","2026-12-18 04:49:48.82152+00")',
  '(01a2877c-232f-720d-8f93-5556625c3ac6,01a2877c-22f0-70c6-9010-9a580292d5cf,1,reader,01a2877c-22f0-720e-bc7c-20a5afd07f13,1,1,1,,,,01a2877c-232b-7165-bf8f-80c5a52e714f,,,completed,1,0,1,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": 3, ""latency_p95_ms"": 3}, ""counts"": {""total"": 1, ""failed"": 0, ""passed"": 1, ""errored"": 0}, ""fields"": {""rent"": 1}, ""criteria"": [{""name"": ""fields"", ""score"": 1, ""failed"": 0}], ""warnings"": []}",,"2026-12-18 04:49:49.348963+00","2026-12-18 04:49:49.365497+00","2026-12-18 04:49:49.397412+00")',
  '(01a2877c-227e-733a-8f88-bbd870401da4,01a2877c-2197-7171-96e0-f7d2469bb220,1,publish,,1,1,1,,"{""root"": ""01a2877c-2179-7258-9cca-1bc5925b3550"", ""models"": {""01a2877c-213c-71ac-a25f-46c83da38f69"": {""id"": ""01a2877c-213c-71ac-a25f-46c83da38f69"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a2877c-2155-70cf-97cd-9cfaa1bd6717"": {""name"": ""title"", ""definition"": {""model_id"": ""01a2877c-213c-71ac-a25f-46c83da38f69"", ""template"": ""On [[topic]]""}, ""target_type"": ""lens""}, ""01a2877c-2179-7258-9cca-1bc5925b3550"": {""name"": ""publish"", ""definition"": {""edges"": [], ""nodes"": [{""key"": ""write"", ""target_id"": ""01a2877c-2155-70cf-97cd-9cfaa1bd6717""}], ""inputs"": [""topic""]}, ""target_type"": ""workflow""}}, ""model_override"": null}",,,,01a2877c-21ac-73c3-af2e-e513473b1a3e,completed,1,0,1,"{""flaky"": 0, ""usage"": {""cost"": 0.000006, ""input_tokens"": 2, ""output_tokens"": 2, ""latency_p50_ms"": 4, ""latency_p95_ms"": 4}, ""counts"": {""total"": 1, ""failed"": 0, ""passed"": 1, ""errored"": 0}, ""fields"": {}, ""criteria"": [{""name"": ""expected"", ""score"": 1, ""failed"": 0}], ""warnings"": []}",,"2026-12-18 04:49:49.169257+00","2026-12-18 04:49:49.189667+00","2026-12-18 04:49:49.21037+00")'
]::agents.evaluation_runs[]);
insert into agents.evaluations (id, owner_lenser_id, ai_lenser_id, target_type, target_id, name, description, scoring_rules, iterations, cases_version, case_count, last_run_number, created_at)
select id, owner_lenser_id, ai_lenser_id, target_type, target_id, name, description, scoring_rules, iterations, cases_version, case_count, last_run_number, created_at from unnest(array[
  '(01a2877c-1d3e-70e3-a2c5-87fceb64c54e,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,01a2877c-1cf7-733c-bbbb-042abe66effb,agent,,Sums,,"{""rubric"": ""binary_pass""}",1,3,2,3,"2026-12-18 04:49:47.822931+00")',
  '(01a2877c-2197-7171-96e0-f7d2469bb220,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,,workflow,01a2877c-2179-7258-9cca-1bc5925b3550,Titles,,{},1,1,1,1,"2026-12-18 04:49:48.947218+00")',
  '(01a2877c-22f0-70c6-9010-9a580292d5cf,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,,agent,01a2877c-22c2-7349-8525-7a71110524c8,Leases,,"{""criteria"": [{""name"": ""fields"", ""check"": {""mode"": ""rules"", ""type"": ""fields""}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]}",1,1,1,1,"2026-12-18 04:49:49.292544+00")'
]::agents.evaluations[]);
insert into agents.models (id, owner_lenser_id, ai_lenser_id, label, name, provider, parameters, input_price, output_price, created_at)
select id, owner_lenser_id, ai_lenser_id, label, name, provider, parameters, input_price, output_price, created_at from unnest(array[
  '(01a2877c-213c-71ac-a25f-46c83da38f69,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,,echo,echo,default,"{""temperature"": 0}",1,2,"2026-12-18 04:49:48.855088+00")'
]::agents.models[]);
insert into agents.output_sets (id, evaluation_id, name, row_count, iterations, created_at)
select id, evaluation_id, name, row_count, iterations, created_at from unnest(array[
  '(01a2877c-1d89-70a8-9a7d-c1d2d18f4e87,01a2877c-1d3e-70e3-a2c5-87fceb64c54e,first,3,1,"2026-12-18 04:49:47.902923+00")',
  '(01a2877c-208d-716d-b060-e22f062793e4,01a2877c-1d3e-70e3-a2c5-87fceb64c54e,second,2,1,"2026-12-18 04:49:48.680742+00")',
  '(01a2877c-232b-7165-bf8f-80c5a52e714f,01a2877c-22f0-70c6-9010-9a580292d5cf,reader,1,1,"2026-12-18 04:49:49.348963+00")'
]::agents.output_sets[]);
insert into agents.outputs (output_set_id, user_defined_id, iteration, output, tool_calls, latency_ms, error)
select output_set_id, user_defined_id, iteration, output, tool_calls, latency_ms, error from unnest(array[
  '(01a2877c-1d89-70a8-9a7d-c1d2d18f4e87,small,1,"""4""",,,,3)',
  '(01a2877c-1d89-70a8-9a7d-c1d2d18f4e87,large,1,"""18446744073709551617""",,,,22)',
  '(01a2877c-1d89-70a8-9a7d-c1d2d18f4e87,case-b7c2b7ce3389,1,,,,"It crashed",0)',
  '(01a2877c-208d-716d-b060-e22f062793e4,small,1,"""4.""",,,,4)',
  '(01a2877c-208d-716d-b060-e22f062793e4,large,1,"""18446744073709551616""",,,,22)',
  '(01a2877c-232b-7165-bf8f-80c5a52e714f,mill,1,"{""rent"": ""$900""}",,3,,16)'
]::agents.outputs[]);
insert into agents.ownerships (ai_lenser_id, owner_lenser_id, role, granted_at, revoked_at)
select ai_lenser_id, owner_lenser_id, role, granted_at, revoked_at from unnest(array[
  '(01a2877c-1cf7-733c-bbbb-042abe66effb,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,owner,"2026-12-18 04:49:47.752177+00",)'
]::agents.ownerships[]);
insert into agents.profiles (id, created_at)
select id, created_at from unnest(array[
  '(f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,"2026-12-18 04:49:47.752177+00")'
]::agents.profiles[]);
insert into agents.targets (id, owner_lenser_id, ai_lenser_id, name, target_type, definition, created_at)
select id, owner_lenser_id, ai_lenser_id, name, target_type, definition, created_at from unnest(array[
  '(01a2877c-2155-70cf-97cd-9cfaa1bd6717,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,,title,lens,"{""model_id"": ""01a2877c-213c-71ac-a25f-46c83da38f69"", ""template"": ""On [[topic]]""}","2026-12-18 04:49:48.881019+00")',
  '(01a2877c-2169-73c2-b7ae-0882ef47cd80,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,,reviewer,agent,"{""model_id"": ""01a2877c-213c-71ac-a25f-46c83da38f69"", ""instructions"": ""Review.""}","2026-12-18 04:49:48.902194+00")',
  '(01a2877c-2179-7258-9cca-1bc5925b3550,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,,publish,workflow,"{""edges"": [], ""nodes"": [{""key"": ""write"", ""target_id"": ""01a2877c-2155-70cf-97cd-9cfaa1bd6717""}], ""inputs"": [""topic""]}","2026-12-18 04:49:48.918153+00")',
  '(01a2877c-22c2-7349-8525-7a71110524c8,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,,reader,agent,"{""prompts"": [{""name"": ""rent"", ""prompt"": ""Rent?""}], ""model_id"": ""01a2877c-213c-71ac-a25f-46c83da38f69""}","2026-12-18 04:49:49.247734+00")'
]::agents.targets[]);
insert into agents.tasks (id, owner_lenser_id, kind, request, status, done, total, result, error, created_at, started_at, completed_at)
select id, owner_lenser_id, kind, request, status, done, total, result, error, created_at, started_at, completed_at from unnest(array[
  '(01a2877c-2304-728d-992b-8b18c7a48f80,f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,extract,"{""target"": {""root"": ""01a2877c-22c2-7349-8525-7a71110524c8"", ""models"": {""01a2877c-213c-71ac-a25f-46c83da38f69"": {""id"": ""01a2877c-213c-71ac-a25f-46c83da38f69"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a2877c-22c2-7349-8525-7a71110524c8"": {""name"": ""reader"", ""definition"": {""prompts"": [{""name"": ""rent"", ""prompt"": ""Rent?""}], ""model_id"": ""01a2877c-213c-71ac-a25f-46c83da38f69""}, ""target_type"": ""agent""}}, ""model_override"": null}, ""documents"": [{""id"": ""01a2877c-22de-71bb-bde2-8e7558c09232"", ""user_defined_id"": ""mill""}], ""evaluation_id"": ""01a2877c-22f0-70c6-9010-9a580292d5cf""}",completed,1,1,"{""run_id"": ""01a2877c-232f-720d-8f93-5556625c3ac6""}",,"2026-12-18 04:49:49.311806+00","2026-12-18 04:49:49.323622+00","2026-12-18 04:49:49.360001+00")'
]::agents.tasks[]);
insert into agents.team_runs (id, workflow_id, input, pinned_target, assignee_kind, assignee_name, pinned_assignee, status, output, assignee_output, steps, error, created_at, started_at, completed_at)
select id, workflow_id, input, pinned_target, assignee_kind, assignee_name, pinned_assignee, status, output, assignee_output, steps, error, created_at, started_at, completed_at from unnest(array[
  E'(01a2877c-21ac-73c3-af2e-e513473b1a3e,01a2877c-2179-7258-9cca-1bc5925b3550,"{""topic"": ""bees""}","{""root"": ""01a2877c-2179-7258-9cca-1bc5925b3550"", ""models"": {""01a2877c-213c-71ac-a25f-46c83da38f69"": {""id"": ""01a2877c-213c-71ac-a25f-46c83da38f69"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a2877c-2155-70cf-97cd-9cfaa1bd6717"": {""name"": ""title"", ""definition"": {""model_id"": ""01a2877c-213c-71ac-a25f-46c83da38f69"", ""template"": ""On [[topic]]""}, ""target_type"": ""lens""}, ""01a2877c-2179-7258-9cca-1bc5925b3550"": {""name"": ""publish"", ""definition"": {""edges"": [], ""nodes"": [{""key"": ""write"", ""target_id"": ""01a2877c-2155-70cf-97cd-9cfaa1bd6717""}], ""inputs"": [""topic""]}, ""target_type"": ""workflow""}}, ""model_override"": null}",evaluator,reviewer,"{""root"": ""01a2877c-2169-73c2-b7ae-0882ef47cd80"", ""models"": {""01a2877c-213c-71ac-a25f-46c83da38f69"": {""id"": ""01a2877c-213c-71ac-a25f-46c83da38f69"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a2877c-2169-73c2-b7ae-0882ef47cd80"": {""name"": ""reviewer"", ""definition"": {""model_id"": ""01a2877c-213c-71ac-a25f-46c83da38f69"", ""instructions"": ""Review.""}, ""target_type"": ""agent""}}, ""model_override"": null}",completed,"""On bees""","""{\\\\""input\\\\"":{\\\\""topic\\\\"":\\\\""bees\\\\""},\\\\""output\\\\"":\\\\""On bees\\\\""}""","[{""kind"": ""model"", ""name"": ""echo"", ""path"": [""write""], ""input"": ""On bees"", ""output"": ""On bees"", ""latency_ms"": 22}, {""kind"": ""model"", ""name"": ""echo"", ""path"": [""assignee""], ""input"": ""{\\\\""input\\\\"":{\\\\""topic\\\\"":\\\\""bees\\\\""},\\\\""output\\\\"":\\\\""On bees\\\\""}"", ""output"": ""{\\\\""input\\\\"":{\\\\""topic\\\\"":\\\\""bees\\\\""},\\\\""output\\\\"":\\\\""On bees\\\\""}"", ""latency_ms"": 6}]",,"2026-12-18 04:49:48.968159+00","2026-12-18 04:49:48.98572+00","2026-12-18 04:49:49.170094+00")'
]::agents.team_runs[]);
insert into agents.workflow_assignments (id, workflow_id, assignee_kind, assignee_id, created_at)
select id, workflow_id, assignee_kind, assignee_id, created_at from unnest(array[
  '(01a2877c-2189-73da-8fb5-380ecca4a3a0,01a2877c-2179-7258-9cca-1bc5925b3550,evaluator,01a2877c-2169-73c2-b7ae-0882ef47cd80,"2026-12-18 04:49:48.934781+00")'
]::agents.workflow_assignments[]);
insert into auth.users (id, aud, role, email, encrypted_password, phone, email_confirmed_at, invited_at, confirmation_token, confirmation_sent_at, recovery_token, recovery_sent_at, email_change, email_change_token_new, email_change_token_current, email_change_sent_at, email_change_confirm_status, phone_confirmed_at, phone_change, phone_change_token, phone_change_sent_at, reauthentication_token, reauthentication_sent_at, raw_app_meta_data, raw_user_meta_data, banned_until, deleted_at, is_sso_user, is_anonymous, last_sign_in_at, created_at, updated_at)
select id, aud, role, email, encrypted_password, phone, email_confirmed_at, invited_at, confirmation_token, confirmation_sent_at, recovery_token, recovery_sent_at, email_change, email_change_token_new, email_change_token_current, email_change_sent_at, email_change_confirm_status, phone_confirmed_at, phone_change, phone_change_token, phone_change_sent_at, reauthentication_token, reauthentication_sent_at, raw_app_meta_data, raw_user_meta_data, banned_until, deleted_at, is_sso_user, is_anonymous, last_sign_in_at, created_at, updated_at from unnest(array[
  '(f9b00644-49ca-43d1-9ac1-1fe2ac401f6b,authenticated,authenticated,owner@lenser.localhost,,,"2026-12-18 04:49:47.422503+00","2026-12-18 04:49:47.422503+00",,,,,,,,,,0,,,,,,,"{""provider"": ""email"", ""providers"": [""email""], ""local_owner"": true}",{},,,f,f,,"2026-12-18 04:49:47.422503+00","2026-12-18 04:49:47.422503+00")'
]::auth.users[]);
