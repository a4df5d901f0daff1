-- Synthetic data.
set session_replication_role = replica;
delete from auth.users;
insert into agents.ai_lensers (id, name, created_at)
select id, name, created_at from unnest(array[
  '(01a28778-a48d-7232-9c72-08f8af49bb09,Team,"2026-12-18 04:46:00.321055+00")'
]::agents.ai_lensers[]);
insert into agents.case_history (case_id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, byte_size, until_version)
select case_id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, byte_size, until_version from unnest(array[
  '(01a28778-a4b6-718b-b0ff-22ab0a0ec46a,01a28778-a4aa-729c-9373-d0aca2425da9,small,"""2 + 2""",4,1,{easy},1,1,1,f,8,2)',
  '(01a28778-a4b6-7371-9432-eef037f61013,01a28778-a4aa-729c-9373-d0aca2425da9,case-b7c2b7ce3389,"""0 / 0""","{""contains"": ""undefined""}",1,{},3,3,1,f,32,3)'
]::agents.case_history[]);
insert into agents.cases_versions (evaluation_id, version, added, changed, removed, created_by, created_at)
select evaluation_id, version, added, changed, removed, created_by, created_at from unnest(array[
  '(01a28778-a4aa-729c-9373-d0aca2425da9,1,3,0,0,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,"2026-12-18 04:46:00.356246+00")',
  '(01a28778-a4aa-729c-9373-d0aca2425da9,2,0,1,0,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,"2026-12-18 04:46:01.115039+00")',
  '(01a28778-a4aa-729c-9373-d0aca2425da9,3,0,0,1,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,"2026-12-18 04:46:01.129813+00")',
  '(01a28778-a8f9-71c2-b54b-628d33097e83,1,1,0,0,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,"2026-12-18 04:46:01.461784+00")',
  '(01a28778-aa3c-72d8-9a1f-901a54877916,1,1,0,0,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,"2026-12-18 04:46:01.785544+00")'
]::agents.cases_versions[]);
insert into agents.documents (id, target_id, file_name, text, user_defined_id, created_at)
select id, target_id, file_name, text, user_defined_id, created_at from unnest(array[
  '(01a28778-aa30-725a-b4e8-052035bdd8cc,01a28778-aa18-72a6-92bc-5c8b71f7c373,mill.txt,$900,mill,"2026-12-18 04:46:01.772932+00")'
]::agents.documents[]);
insert into agents.evaluation_baselines (id, evaluation_id, run_id, score, set_at, set_by)
select id, evaluation_id, run_id, score, set_at, set_by from unnest(array[
  '(01a28778-a775-73d8-b130-b810824773b3,01a28778-a4aa-729c-9373-d0aca2425da9,01a28778-a4ed-7172-ab1f-05ab8cc1bf7f,1,"2026-12-18 04:46:01.072193+00",f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4)'
]::agents.evaluation_baselines[]);
insert into agents.evaluation_case_results (id, evaluation_run_id, case_id, iteration, user_defined_id, "position", weight, tags, case_hash, score, passed, error, criteria, output, tool_calls, steps, latency_ms, input_tokens, output_tokens, cost, byte_size)
select id, evaluation_run_id, case_id, iteration, user_defined_id, "position", weight, tags, case_hash, score, passed, error, criteria, output, tool_calls, steps, latency_ms, input_tokens, output_tokens, cost, byte_size from unnest(array[
  '(01a28778-a726-7167-b72f-f600e295a023,01a28778-a4ed-7172-ab1f-05ab8cc1bf7f,01a28778-a4b6-7371-9432-eef037f61013,1,case-b7c2b7ce3389,3,1,{},5b612d07-1f4b-d381-f524-34be81f98a35,,f,"It crashed",,,,,,,,,236,t)',
  '(01a28778-a729-7052-9165-f1d24e66155e,01a28778-a4ed-7172-ab1f-05ab8cc1bf7f,01a28778-a4b6-718b-b0ff-22ab0a0ec46a,1,small,1,1,{easy},bac23b38-9b47-94e1-c471-c299a5dd7917,1,t,,"[{""name"": ""matches_expected"", ""score"": 1, ""passed"": true, ""reason"": null}]","""4""",,,,,,,297,f)',
  '(01a28778-a729-708d-abba-cf209058f2ac,01a28778-a4ed-7172-ab1f-05ab8cc1bf7f,01a28778-a4b6-7357-8b54-08e3f07e5086,1,large,2,0.5,{},3035c3a4-be00-b424-8ac2-3522f427d791,1,t,,"[{""name"": ""matches_expected"", ""score"": 1, ""passed"": true, ""reason"": null}]","""18446744073709551617""",,,,,,,312,f)',
  '(01a28778-a821-70b1-876b-4aa6dbab26e5,01a28778-a7ee-71c2-9099-a4554583b19d,01a28778-a4b6-718b-b0ff-22ab0a0ec46a,1,small,1,2,{easy},bac23b38-9b47-94e1-c471-c299a5dd7917,1,t,,"[{""name"": ""number"", ""score"": 1, ""passed"": true, ""reason"": null}]","""4.""",,,,,,,288,f)',
  '(01a28778-a822-70c4-b2c7-5a93c5e24c16,01a28778-a7ee-71c2-9099-a4554583b19d,01a28778-a4b6-7357-8b54-08e3f07e5086,1,large,2,0.5,{},3035c3a4-be00-b424-8ac2-3522f427d791,0,f,,"[{""name"": ""number"", ""score"": 0, ""passed"": false, ""reason"": ""expected 18446744073709551617, got 18446744073709551616""}]","""18446744073709551616""",,,,,,,357,t)',
  '(01a28778-a887-738a-87d7-48e6384a9f46,01a28778-a858-737c-a84a-a16ea7581ccd,01a28778-a4b6-718b-b0ff-22ab0a0ec46a,1,small,1,2,{easy},bac23b38-9b47-94e1-c471-c299a5dd7917,1,t,,"[{""name"": ""number"", ""score"": 1, ""passed"": true, ""reason"": null}]","""4.""",,,,,,,288,f)',
  '(01a28778-a888-72ab-ad7a-280af1876ec6,01a28778-a858-737c-a84a-a16ea7581ccd,01a28778-a4b6-7357-8b54-08e3f07e5086,1,large,2,0.5,{},3035c3a4-be00-b424-8ac2-3522f427d791,0,f,,"[{""name"": ""number"", ""score"": 0, ""passed"": false, ""reason"": ""expected 18446744073709551617, got 18446744073709551616""}]","""18446744073709551616""",,,,,,,357,t)',
  '(01a28778-a9ec-70b5-8830-a7de52f69a20,01a28778-a9d7-705f-9745-c43de28c49c5,01a28778-a8ff-708f-a329-8eacdc2dfd68,1,case-a854259cfcb0,1,1,{},96d594c7-bcf8-149e-76a5-628b0b588382,1,,,"[{""name"": ""expected"", ""score"": 1, ""passed"": null, ""reason"": null}]","""On owls""",,"[{""kind"": ""model"", ""name"": ""echo"", ""path"": [""write""], ""input"": ""On owls"", ""output"": ""On owls"", ""latency_ms"": 3}]",3,2,2,6e-06,477,f)',
  '(01a28778-aa90-7233-9479-02d5760708c9,01a28778-aa7a-7258-8e7a-19c995669450,01a28778-aa41-7206-834a-ac6749d1227e,1,mill,1,1,{},cba13efc-4c0b-fb82-77b8-ff7f017173d8,1,t,,"[{""name"": ""fields"", ""score"": 1, ""fields"": {""rent"": {""score"": 1, ""reason"": null, ""decided_by"": ""rule""}}, ""passed"": true, ""reason"": null}]","{""rent"": ""$900""}",,,4,,,,371,f)'
]::agents.evaluation_case_results[]);
insert into agents.evaluation_cases (id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, created_at)
select id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, created_at from unnest(array[
  '(01a28778-a4b6-7357-8b54-08e3f07e5086,01a28778-a4aa-729c-9373-d0aca2425da9,large,"{""prompt"": ""2⁶⁴ + 1""}","""18446744073709551617""",0.5,{},2,2,1,f,47,"2026-12-18 04:46:00.356246+00")',
  '(01a28778-a4b6-718b-b0ff-22ab0a0ec46a,01a28778-a4aa-729c-9373-d0aca2425da9,small,"""2 + 2""",4,2,{easy},1,1,2,f,8,"2026-12-18 04:46:00.356246+00")',
  '(01a28778-a4b6-7371-9432-eef037f61013,01a28778-a4aa-729c-9373-d0aca2425da9,case-b7c2b7ce3389,"""0 / 0""","{""contains"": ""undefined""}",1,{},3,3,3,t,32,"2026-12-18 04:46:00.356246+00")',
  '(01a28778-a8ff-708f-a329-8eacdc2dfd68,01a28778-a8f9-71c2-b54b-628d33097e83,case-a854259cfcb0,"{""topic"": ""owls""}","""On owls""",1,{},1,1,1,f,26,"2026-12-18 04:46:01.461784+00")',
  '(01a28778-aa41-7206-834a-ac6749d1227e,01a28778-aa3c-72d8-9a1f-901a54877916,mill,"""mill""","{""rent"": 900}",1,{},1,1,1,f,19,"2026-12-18 04:46:01.785544+00")'
]::agents.evaluation_cases[]);
insert into agents.evaluation_rubrics (id, evaluation_id, version, criteria, is_current, created_at)
select id, evaluation_id, version, criteria, is_current, created_at from unnest(array[
  '(01a28778-a4ac-7244-93f1-b73bc1c26f88,01a28778-a4aa-729c-9373-d0aca2425da9,1,"[{""name"": ""matches_expected"", ""check"": {""type"": ""expected"", ""all_or_nothing"": true}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]",f,"2026-12-18 04:46:00.356246+00")',
  '(01a28778-a7bb-70d2-88d9-866b84a462ca,01a28778-a4aa-729c-9373-d0aca2425da9,2,"[{""name"": ""number"", ""check"": {""type"": ""number""}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]",t,"2026-12-18 04:46:01.14435+00")',
  '(01a28778-aa3d-700c-8758-d125eebce151,01a28778-aa3c-72d8-9a1f-901a54877916,1,"[{""name"": ""fields"", ""check"": {""mode"": ""rules"", ""type"": ""fields""}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]",t,"2026-12-18 04:46:01.785544+00")'
]::agents.evaluation_rubrics[]);
insert into agents.evaluation_runs (id, evaluation_id, number, label, rubric_id, cases_version, case_count, iterations, concurrency, pinned_target, model_id, output_set_id, rescored_run_id, team_run_id, status, result_count, failed_result_count, score, summary, error, created_at, started_at, completed_at)
select id, evaluation_id, number, label, rubric_id, cases_version, case_count, iterations, concurrency, pinned_target, model_id, output_set_id, rescored_run_id, team_run_id, status, result_count, failed_result_count, score, summary, error, created_at, started_at, completed_at from unnest(array[
  '(01a28778-a4ed-7172-ab1f-05ab8cc1bf7f,01a28778-a4aa-729c-9373-d0aca2425da9,1,first,01a28778-a4ac-7244-93f1-b73bc1c26f88,1,3,1,,,,01a28778-a4db-702a-a3cd-9928509da852,,,completed,3,1,1,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": null, ""latency_p95_ms"": null}, ""counts"": {""total"": 3, ""failed"": 0, ""passed"": 2, ""errored"": 1}, ""fields"": {}, ""criteria"": [{""name"": ""matches_expected"", ""score"": 1, ""failed"": 0}], ""warnings"": []}",,"2026-12-18 04:46:00.424166+00","2026-12-18 04:46:00.849561+00","2026-12-18 04:46:01.015984+00")',
  '(01a28778-a7ee-71c2-9099-a4554583b19d,01a28778-a4aa-729c-9373-d0aca2425da9,2,second,01a28778-a7bb-70d2-88d9-866b84a462ca,3,2,1,,,,01a28778-a7db-7397-a98c-66f6e7851619,,,completed,2,1,0.8,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": null, ""latency_p95_ms"": null}, ""counts"": {""total"": 2, ""failed"": 1, ""passed"": 1, ""errored"": 0}, ""fields"": {}, ""criteria"": [{""name"": ""number"", ""score"": 0.8, ""failed"": 1}], ""warnings"": []}",,"2026-12-18 04:46:01.190598+00","2026-12-18 04:46:01.217044+00","2026-12-18 04:46:01.264189+00")',
  '(01a28778-a858-737c-a84a-a16ea7581ccd,01a28778-a4aa-729c-9373-d0aca2425da9,3,"Run 2, rescored",01a28778-a7bb-70d2-88d9-866b84a462ca,3,2,1,,,,,01a28778-a7ee-71c2-9099-a4554583b19d,,completed,2,1,0.8,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": null, ""latency_p95_ms"": null}, ""counts"": {""total"": 2, ""failed"": 1, ""passed"": 1, ""errored"": 0}, ""fields"": {}, ""criteria"": [{""name"": ""number"", ""score"": 0.8, ""failed"": 1}], ""warnings"": []}",,"2026-12-18 04:46:01.301082+00","2026-12-18 04:46:01.325252+00","2026-12-18 04:46:01.362906+00")',
  '(01a28778-aa7a-7258-8e7a-19c995669450,01a28778-aa3c-72d8-9a1f-901a54877916,1,reader,01a28778-aa3d-700c-8758-d125eebce151,1,1,1,,,,01a28778-aa77-7002-9d5f-b73d28879f09,,,completed,1,0,1,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": 4, ""latency_p95_ms"": 4}, ""counts"": {""total"": 1, ""failed"": 0, ""passed"": 1, ""errored"": 0}, ""fields"": {""rent"": 1}, ""criteria"": [{""name"": ""fields"", ""score"": 1, ""failed"": 0}], ""warnings"": []}",,"2026-12-18 04:46:01.842306+00","2026-12-18 04:46:01.856457+00","2026-12-18 04:46:01.877333+00")',
  '(01a28778-a9d7-705f-9745-c43de28c49c5,01a28778-a8f9-71c2-b54b-628d33097e83,1,publish,,1,1,1,,"{""root"": ""01a28778-a8d7-72e7-bbac-0361238a5f45"", ""models"": {""01a28778-a8a8-71cd-be6a-92942d494f6a"": {""id"": ""01a28778-a8a8-71cd-be6a-92942d494f6a"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a28778-a8b9-7099-9adc-d101e1edbd35"": {""name"": ""title"", ""definition"": {""model_id"": ""01a28778-a8a8-71cd-be6a-92942d494f6a"", ""template"": ""On [[topic]]""}, ""target_type"": ""lens""}, ""01a28778-a8d7-72e7-bbac-0361238a5f45"": {""name"": ""publish"", ""definition"": {""edges"": [], ""nodes"": [{""key"": ""write"", ""target_id"": ""01a28778-a8b9-7099-9adc-d101e1edbd35""}], ""inputs"": [""topic""]}, ""target_type"": ""workflow""}}, ""model_override"": null}",,,,01a28778-a911-716d-bb41-db8a747c5320,completed,1,0,1,"{""flaky"": 0, ""usage"": {""cost"": 0.000006, ""input_tokens"": 2, ""output_tokens"": 2, ""latency_p50_ms"": 3, ""latency_p95_ms"": 3}, ""counts"": {""total"": 1, ""failed"": 0, ""passed"": 1, ""errored"": 0}, ""fields"": {}, ""criteria"": [{""name"": ""expected"", ""score"": 1, ""failed"": 0}], ""warnings"": []}",,"2026-12-18 04:46:01.677097+00","2026-12-18 04:46:01.692712+00","2026-12-18 04:46:01.710991+00")'
]::agents.evaluation_runs[]);
insert into agents.evaluations (id, owner_lenser_id, ai_lenser_id, target_type, target_id, name, description, scoring_rules, iterations, cases_version, case_count, last_run_number, created_at)
select id, owner_lenser_id, ai_lenser_id, target_type, target_id, name, description, scoring_rules, iterations, cases_version, case_count, last_run_number, created_at from unnest(array[
  '(01a28778-a4aa-729c-9373-d0aca2425da9,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,01a28778-a48d-7232-9c72-08f8af49bb09,agent,,Sums,,"{""rubric"": ""binary_pass""}",1,3,2,3,"2026-12-18 04:46:00.356246+00")',
  '(01a28778-a8f9-71c2-b54b-628d33097e83,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,,workflow,01a28778-a8d7-72e7-bbac-0361238a5f45,Titles,,{},1,1,1,1,"2026-12-18 04:46:01.461784+00")',
  '(01a28778-aa3c-72d8-9a1f-901a54877916,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,,agent,01a28778-aa18-72a6-92bc-5c8b71f7c373,Leases,,"{""criteria"": [{""name"": ""fields"", ""check"": {""mode"": ""rules"", ""type"": ""fields""}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]}",1,1,1,1,"2026-12-18 04:46:01.785544+00")'
]::agents.evaluations[]);
insert into agents.models (id, owner_lenser_id, ai_lenser_id, label, name, provider, parameters, input_price, output_price, created_at)
select id, owner_lenser_id, ai_lenser_id, label, name, provider, parameters, input_price, output_price, created_at from unnest(array[
  '(01a28778-a8a8-71cd-be6a-92942d494f6a,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,,echo,echo,default,"{""temperature"": 0}",1,2,"2026-12-18 04:46:01.380087+00")'
]::agents.models[]);
insert into agents.output_sets (id, evaluation_id, name, row_count, iterations, created_at)
select id, evaluation_id, name, row_count, iterations, created_at from unnest(array[
  '(01a28778-a4db-702a-a3cd-9928509da852,01a28778-a4aa-729c-9373-d0aca2425da9,first,3,1,"2026-12-18 04:46:00.404054+00")',
  '(01a28778-a7db-7397-a98c-66f6e7851619,01a28778-a4aa-729c-9373-d0aca2425da9,second,2,1,"2026-12-18 04:46:01.166753+00")',
  '(01a28778-aa77-7002-9d5f-b73d28879f09,01a28778-aa3c-72d8-9a1f-901a54877916,reader,1,1,"2026-12-18 04:46:01.842306+00")'
]::agents.output_sets[]);
insert into agents.outputs (output_set_id, user_defined_id, iteration, output, tool_calls, latency_ms, error)
select output_set_id, user_defined_id, iteration, output, tool_calls, latency_ms, error from unnest(array[
  '(01a28778-a4db-702a-a3cd-9928509da852,small,1,"""4""",,,,3)',
  '(01a28778-a4db-702a-a3cd-9928509da852,large,1,"""18446744073709551617""",,,,22)',
  '(01a28778-a4db-702a-a3cd-9928509da852,case-b7c2b7ce3389,1,,,,"It crashed",0)',
  '(01a28778-a7db-7397-a98c-66f6e7851619,small,1,"""4.""",,,,4)',
  '(01a28778-a7db-7397-a98c-66f6e7851619,large,1,"""18446744073709551616""",,,,22)',
  '(01a28778-aa77-7002-9d5f-b73d28879f09,mill,1,"{""rent"": ""$900""}",,4,,16)'
]::agents.outputs[]);
insert into agents.ownerships (ai_lenser_id, owner_lenser_id, role, granted_at, revoked_at)
select ai_lenser_id, owner_lenser_id, role, granted_at, revoked_at from unnest(array[
  '(01a28778-a48d-7232-9c72-08f8af49bb09,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,owner,"2026-12-18 04:46:00.321055+00",)'
]::agents.ownerships[]);
insert into agents.profiles (id, created_at)
select id, created_at from unnest(array[
  '(f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,"2026-12-18 04:46:00.321055+00")'
]::agents.profiles[]);
insert into agents.targets (id, owner_lenser_id, ai_lenser_id, name, target_type, definition, created_at)
select id, owner_lenser_id, ai_lenser_id, name, target_type, definition, created_at from unnest(array[
  '(01a28778-a8b9-7099-9adc-d101e1edbd35,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,,title,lens,"{""model_id"": ""01a28778-a8a8-71cd-be6a-92942d494f6a"", ""template"": ""On [[topic]]""}","2026-12-18 04:46:01.397341+00")',
  '(01a28778-a8ca-7040-bc7a-abdbf30208f3,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,,reviewer,agent,"{""model_id"": ""01a28778-a8a8-71cd-be6a-92942d494f6a"", ""instructions"": ""Review.""}","2026-12-18 04:46:01.41522+00")',
  '(01a28778-a8d7-72e7-bbac-0361238a5f45,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,,publish,workflow,"{""edges"": [], ""nodes"": [{""key"": ""write"", ""target_id"": ""01a28778-a8b9-7099-9adc-d101e1edbd35""}], ""inputs"": [""topic""]}","2026-12-18 04:46:01.428484+00")',
  '(01a28778-aa18-72a6-92bc-5c8b71f7c373,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,,reader,agent,"{""prompts"": [{""name"": ""rent"", ""prompt"": ""Rent?""}], ""model_id"": ""01a28778-a8a8-71cd-be6a-92942d494f6a""}","2026-12-18 04:46:01.747881+00")'
]::agents.targets[]);
insert into agents.tasks (id, owner_lenser_id, kind, request, status, done, total, result, error, created_at, started_at, completed_at)
select id, owner_lenser_id, kind, request, status, done, total, result, error, created_at, started_at, completed_at from unnest(array[
  '(01a28778-aa56-73da-8269-7c39217fc334,f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,extract,"{""target"": {""root"": ""01a28778-aa18-72a6-92bc-5c8b71f7c373"", ""models"": {""01a28778-a8a8-71cd-be6a-92942d494f6a"": {""id"": ""01a28778-a8a8-71cd-be6a-92942d494f6a"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a28778-aa18-72a6-92bc-5c8b71f7c373"": {""name"": ""reader"", ""definition"": {""prompts"": [{""name"": ""rent"", ""prompt"": ""Rent?""}], ""model_id"": ""01a28778-a8a8-71cd-be6a-92942d494f6a""}, ""target_type"": ""agent""}}, ""model_override"": null}, ""documents"": [{""id"": ""01a28778-aa30-725a-b4e8-052035bdd8cc"", ""user_defined_id"": ""mill""}], ""evaluation_id"": ""01a28778-aa3c-72d8-9a1f-901a54877916""}",completed,1,1,"{""run_id"": ""01a28778-aa7a-7258-8e7a-19c995669450""}",,"2026-12-18 04:46:01.80325+00","2026-12-18 04:46:01.821492+00","2026-12-18 04:46:01.851049+00")'
]::agents.tasks[]);
insert into agents.team_runs (id, workflow_id, input, pinned_target, assignee_kind, assignee_name, pinned_assignee, status, output, assignee_output, steps, error, created_at, started_at, completed_at)
select id, workflow_id, input, pinned_target, assignee_kind, assignee_name, pinned_assignee, status, output, assignee_output, steps, error, created_at, started_at, completed_at from unnest(array[
  E'(01a28778-a911-716d-bb41-db8a747c5320,01a28778-a8d7-72e7-bbac-0361238a5f45,"{""topic"": ""bees""}","{""root"": ""01a28778-a8d7-72e7-bbac-0361238a5f45"", ""models"": {""01a28778-a8a8-71cd-be6a-92942d494f6a"": {""id"": ""01a28778-a8a8-71cd-be6a-92942d494f6a"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a28778-a8b9-7099-9adc-d101e1edbd35"": {""name"": ""title"", ""definition"": {""model_id"": ""01a28778-a8a8-71cd-be6a-92942d494f6a"", ""template"": ""On [[topic]]""}, ""target_type"": ""lens""}, ""01a28778-a8d7-72e7-bbac-0361238a5f45"": {""name"": ""publish"", ""definition"": {""edges"": [], ""nodes"": [{""key"": ""write"", ""target_id"": ""01a28778-a8b9-7099-9adc-d101e1edbd35""}], ""inputs"": [""topic""]}, ""target_type"": ""workflow""}}, ""model_override"": null}",evaluator,reviewer,"{""root"": ""01a28778-a8ca-7040-bc7a-abdbf30208f3"", ""models"": {""01a28778-a8a8-71cd-be6a-92942d494f6a"": {""id"": ""01a28778-a8a8-71cd-be6a-92942d494f6a"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a28778-a8ca-7040-bc7a-abdbf30208f3"": {""name"": ""reviewer"", ""definition"": {""model_id"": ""01a28778-a8a8-71cd-be6a-92942d494f6a"", ""instructions"": ""Review.""}, ""target_type"": ""agent""}}, ""model_override"": null}",completed,"""On bees""","""{\\\\""input\\\\"":{\\\\""topic\\\\"":\\\\""bees\\\\""},\\\\""output\\\\"":\\\\""On bees\\\\""}""","[{""kind"": ""model"", ""name"": ""echo"", ""path"": [""write""], ""input"": ""On bees"", ""output"": ""On bees"", ""latency_ms"": 19}, {""kind"": ""model"", ""name"": ""echo"", ""path"": [""assignee""], ""input"": ""{\\\\""input\\\\"":{\\\\""topic\\\\"":\\\\""bees\\\\""},\\\\""output\\\\"":\\\\""On bees\\\\""}"", ""output"": ""{\\\\""input\\\\"":{\\\\""topic\\\\"":\\\\""bees\\\\""},\\\\""output\\\\"":\\\\""On bees\\\\""}"", ""latency_ms"": 6}]",,"2026-12-18 04:46:01.483652+00","2026-12-18 04:46:01.498041+00","2026-12-18 04:46:01.677871+00")'
]::agents.team_runs[]);
insert into agents.workflow_assignments (id, workflow_id, assignee_kind, assignee_id, created_at)
select id, workflow_id, assignee_kind, assignee_id, created_at from unnest(array[
  '(01a28778-a8e7-72e8-b71e-248084ca0bee,01a28778-a8d7-72e7-bbac-0361238a5f45,evaluator,01a28778-a8ca-7040-bc7a-abdbf30208f3,"2026-12-18 04:46:01.444219+00")'
]::agents.workflow_assignments[]);
insert into auth.users (id, aud, role, email, encrypted_password, phone, email_confirmed_at, invited_at, confirmation_token, confirmation_sent_at, recovery_token, recovery_sent_at, email_change, email_change_token_new, email_change_token_current, email_change_sent_at, email_change_confirm_status, phone_confirmed_at, phone_change, phone_change_token, phone_change_sent_at, reauthentication_token, reauthentication_sent_at, raw_app_meta_data, raw_user_meta_data, banned_until, deleted_at, is_sso_user, is_anonymous, last_sign_in_at, created_at, updated_at)
select id, aud, role, email, encrypted_password, phone, email_confirmed_at, invited_at, confirmation_token, confirmation_sent_at, recovery_token, recovery_sent_at, email_change, email_change_token_new, email_change_token_current, email_change_sent_at, email_change_confirm_status, phone_confirmed_at, phone_change, phone_change_token, phone_change_sent_at, reauthentication_token, reauthentication_sent_at, raw_app_meta_data, raw_user_meta_data, banned_until, deleted_at, is_sso_user, is_anonymous, last_sign_in_at, created_at, updated_at from unnest(array[
  '(f6f22f3c-1276-41b0-b9b5-a3f31ef83fd4,authenticated,authenticated,owner@lenser.localhost,,,"2026-12-18 04:46:00.028944+00","2026-12-18 04:46:00.028944+00",,,,,,,,,,0,,,,,,,"{""provider"": ""email"", ""providers"": [""email""], ""local_owner"": true}",{},,,f,f,,"2026-12-18 04:46:00.028944+00","2026-12-18 04:46:00.028944+00")'
]::auth.users[]);
