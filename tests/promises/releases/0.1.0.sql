-- Synthetic data.
set session_replication_role = replica;
delete from auth.users;
insert into agents.ai_lensers (id, name, created_at)
select id, name, created_at from unnest(array[
  '(01a28ad6-56ce-713d-834f-d8746aa6a37e,Team,"2026-12-18 20:27:12.450679+00")'
]::agents.ai_lensers[]);
insert into agents.case_history (case_id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, byte_size, until_version)
select case_id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, byte_size, until_version from unnest(array[
  '(01a28ad6-56f0-7275-815a-15450d98652f,01a28ad6-56e7-7100-a9ab-3d68d57a848e,small,"""2 + 2""",4,1,{easy},1,1,1,f,8,2)',
  '(01a28ad6-56f1-7170-9ce9-133adba622fe,01a28ad6-56e7-7100-a9ab-3d68d57a848e,case-b7c2b7ce3389,"""0 / 0""","{""contains"": ""undefined""}",1,{},3,3,1,f,32,3)'
]::agents.case_history[]);
insert into agents.cases_versions (evaluation_id, version, added, changed, removed, created_by, created_at)
select evaluation_id, version, added, changed, removed, created_by, created_at from unnest(array[
  '(01a28ad6-56e7-7100-a9ab-3d68d57a848e,1,3,0,0,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,"2026-12-18 20:27:12.481928+00")',
  '(01a28ad6-56e7-7100-a9ab-3d68d57a848e,2,0,1,0,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,"2026-12-18 20:27:12.981661+00")',
  '(01a28ad6-56e7-7100-a9ab-3d68d57a848e,3,0,0,1,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,"2026-12-18 20:27:12.992144+00")',
  '(01a28ad6-59cc-71d0-92b4-a8b5c93e0947,1,1,0,0,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,"2026-12-18 20:27:13.226297+00")',
  '(01a28ad6-5ab1-7328-bf1f-da596221fd81,1,1,0,0,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,"2026-12-18 20:27:13.45523+00")'
]::agents.cases_versions[]);
insert into agents.documents (id, target_id, file_name, text, user_defined_id, created_at)
select id, target_id, file_name, text, user_defined_id, created_at from unnest(array[
  '(01a28ad6-5aa8-703d-9524-ec151d64e657,01a28ad6-5a94-7197-91f8-91e7678dfebe,mill.txt,$900,mill,"2026-12-18 20:27:13.444406+00")'
]::agents.documents[]);
insert into agents.evaluation_baselines (id, evaluation_id, run_id, score, set_at, set_by)
select id, evaluation_id, run_id, score, set_at, set_by from unnest(array[
  '(01a28ad6-58c2-72a6-9a41-2ab3ba79651a,01a28ad6-56e7-7100-a9ab-3d68d57a848e,01a28ad6-571d-710e-bd23-16f858548d19,1,"2026-12-18 20:27:12.959322+00",29904f7a-288e-4fb7-9a94-f6b37dd6b45e)'
]::agents.evaluation_baselines[]);
insert into agents.evaluation_case_results (id, evaluation_run_id, case_id, iteration, user_defined_id, "position", weight, tags, case_hash, score, passed, error, criteria, output, tool_calls, steps, latency_ms, input_tokens, output_tokens, cost, byte_size)
select id, evaluation_run_id, case_id, iteration, user_defined_id, "position", weight, tags, case_hash, score, passed, error, criteria, output, tool_calls, steps, latency_ms, input_tokens, output_tokens, cost, byte_size from unnest(array[
  '(01a28ad6-5880-71fc-85aa-4d15c3422c20,01a28ad6-571d-710e-bd23-16f858548d19,01a28ad6-56f1-7170-9ce9-133adba622fe,1,case-b7c2b7ce3389,3,1,{},5b612d07-1f4b-d381-f524-34be81f98a35,,f,"It crashed",,,,,,,,,236,t)',
  '(01a28ad6-5881-7226-b0da-65c37c9020ad,01a28ad6-571d-710e-bd23-16f858548d19,01a28ad6-56f0-7275-815a-15450d98652f,1,small,1,1,{easy},bac23b38-9b47-94e1-c471-c299a5dd7917,1,t,,"[{""name"": ""matches_expected"", ""score"": 1, ""passed"": true, ""reason"": null}]","""4""",,,,,,,297,f)',
  '(01a28ad6-5881-724a-b68e-78bf8e113042,01a28ad6-571d-710e-bd23-16f858548d19,01a28ad6-56f1-714c-a640-ef4b6b0c45f0,1,large,2,0.5,{},3035c3a4-be00-b424-8ac2-3522f427d791,1,t,,"[{""name"": ""matches_expected"", ""score"": 1, ""passed"": true, ""reason"": null}]","""18446744073709551617""",,,,,,,312,f)',
  '(01a28ad6-5946-71cb-ad57-4a3b20ff15e8,01a28ad6-5906-7313-a259-c4847a1bfe9a,01a28ad6-56f0-7275-815a-15450d98652f,1,small,1,2,{easy},bac23b38-9b47-94e1-c471-c299a5dd7917,1,t,,"[{""name"": ""number"", ""score"": 1, ""passed"": true, ""reason"": null}]","""4.""",,,,,,,288,f)',
  '(01a28ad6-5947-71a0-ad86-6601705d3eb5,01a28ad6-5906-7313-a259-c4847a1bfe9a,01a28ad6-56f1-714c-a640-ef4b6b0c45f0,1,large,2,0.5,{},3035c3a4-be00-b424-8ac2-3522f427d791,0,f,,"[{""name"": ""number"", ""score"": 0, ""passed"": false, ""reason"": ""expected 18446744073709551617, got 18446744073709551616""}]","""18446744073709551616""",,,,,,,357,t)',
  '(01a28ad6-5973-737f-b911-435d041ba1d6,01a28ad6-5961-72c7-9d37-29b7ab967461,01a28ad6-56f0-7275-815a-15450d98652f,1,small,1,2,{easy},bac23b38-9b47-94e1-c471-c299a5dd7917,1,t,,"[{""name"": ""number"", ""score"": 1, ""passed"": true, ""reason"": null}]","""4.""",,,,,,,288,f)',
  '(01a28ad6-5974-7015-b251-b06f247be04e,01a28ad6-5961-72c7-9d37-29b7ab967461,01a28ad6-56f1-714c-a640-ef4b6b0c45f0,1,large,2,0.5,{},3035c3a4-be00-b424-8ac2-3522f427d791,0,f,,"[{""name"": ""number"", ""score"": 0, ""passed"": false, ""reason"": ""expected 18446744073709551617, got 18446744073709551616""}]","""18446744073709551616""",,,,,,,357,t)',
  '(01a28ad6-5a73-700f-b42e-3b91e0dc4ae4,01a28ad6-5a5d-70d7-bb7a-2cefce5bf833,01a28ad6-59d1-701e-9f1c-0d66eb87eb54,1,case-a854259cfcb0,1,1,{},96d594c7-bcf8-149e-76a5-628b0b588382,1,,,"[{""name"": ""expected"", ""score"": 1, ""passed"": null, ""reason"": null}]","""On owls""",,"[{""kind"": ""model"", ""name"": ""echo"", ""path"": [""write""], ""input"": ""On owls"", ""output"": ""On owls"", ""latency_ms"": 2}]",2,2,2,6e-06,477,f)',
  '(01a28ad6-5ae9-7351-85b4-08ec7e155769,01a28ad6-5ada-718a-ae08-313c3ace25d1,01a28ad6-5ab5-72ed-9b3f-9807c2021210,1,mill,1,1,{},cba13efc-4c0b-fb82-77b8-ff7f017173d8,1,t,,"[{""name"": ""fields"", ""score"": 1, ""fields"": {""rent"": {""score"": 1, ""reason"": null, ""decided_by"": ""rule""}}, ""passed"": true, ""reason"": null}]","{""rent"": ""$900""}",,,2,,,,371,f)'
]::agents.evaluation_case_results[]);
insert into agents.evaluation_cases (id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, created_at)
select id, evaluation_id, user_defined_id, input, expected, weight, tags, slot, "position", since_version, is_removed, created_at from unnest(array[
  '(01a28ad6-56f1-714c-a640-ef4b6b0c45f0,01a28ad6-56e7-7100-a9ab-3d68d57a848e,large,"{""prompt"": ""2⁶⁴ + 1""}","""18446744073709551617""",0.5,{},2,2,1,f,47,"2026-12-18 20:27:12.481928+00")',
  '(01a28ad6-56f0-7275-815a-15450d98652f,01a28ad6-56e7-7100-a9ab-3d68d57a848e,small,"""2 + 2""",4,2,{easy},1,1,2,f,8,"2026-12-18 20:27:12.481928+00")',
  '(01a28ad6-56f1-7170-9ce9-133adba622fe,01a28ad6-56e7-7100-a9ab-3d68d57a848e,case-b7c2b7ce3389,"""0 / 0""","{""contains"": ""undefined""}",1,{},3,3,3,t,32,"2026-12-18 20:27:12.481928+00")',
  '(01a28ad6-59d1-701e-9f1c-0d66eb87eb54,01a28ad6-59cc-71d0-92b4-a8b5c93e0947,case-a854259cfcb0,"{""topic"": ""owls""}","""On owls""",1,{},1,1,1,f,26,"2026-12-18 20:27:13.226297+00")',
  '(01a28ad6-5ab5-72ed-9b3f-9807c2021210,01a28ad6-5ab1-7328-bf1f-da596221fd81,mill,"""mill""","{""rent"": 900}",1,{},1,1,1,f,19,"2026-12-18 20:27:13.45523+00")'
]::agents.evaluation_cases[]);
insert into agents.evaluation_rubrics (id, evaluation_id, version, criteria, is_current, created_at)
select id, evaluation_id, version, criteria, is_current, created_at from unnest(array[
  '(01a28ad6-56e8-7184-b3eb-4a96e7029157,01a28ad6-56e7-7100-a9ab-3d68d57a848e,1,"[{""name"": ""matches_expected"", ""check"": {""type"": ""expected"", ""all_or_nothing"": true}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]",f,"2026-12-18 20:27:12.481928+00")',
  '(01a28ad6-58ee-73a6-aac9-af7ea365dee2,01a28ad6-56e7-7100-a9ab-3d68d57a848e,2,"[{""name"": ""number"", ""check"": {""type"": ""number""}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]",t,"2026-12-18 20:27:13.004756+00")',
  '(01a28ad6-5ab2-700d-8ea8-64b57195f8b9,01a28ad6-5ab1-7328-bf1f-da596221fd81,1,"[{""name"": ""fields"", ""check"": {""mode"": ""rules"", ""type"": ""fields""}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]",t,"2026-12-18 20:27:13.45523+00")'
]::agents.evaluation_rubrics[]);
insert into agents.evaluation_runs (id, evaluation_id, number, label, rubric_id, cases_version, case_count, iterations, concurrency, pinned_target, model_id, output_set_id, rescored_run_id, team_run_id, status, result_count, failed_result_count, score, summary, error, created_at, started_at, completed_at)
select id, evaluation_id, number, label, rubric_id, cases_version, case_count, iterations, concurrency, pinned_target, model_id, output_set_id, rescored_run_id, team_run_id, status, result_count, failed_result_count, score, summary, error, created_at, started_at, completed_at from unnest(array[
  '(01a28ad6-571d-710e-bd23-16f858548d19,01a28ad6-56e7-7100-a9ab-3d68d57a848e,1,first,01a28ad6-56e8-7184-b3eb-4a96e7029157,1,3,1,,,,01a28ad6-5712-7144-b9fb-ccdc429ce739,,,completed,3,1,1,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": null, ""latency_p95_ms"": null}, ""counts"": {""total"": 3, ""failed"": 0, ""passed"": 2, ""errored"": 1}, ""fields"": {}, ""criteria"": [{""name"": ""matches_expected"", ""score"": 1, ""failed"": 0}], ""warnings"": []}",,"2026-12-18 20:27:12.537587+00","2026-12-18 20:27:12.781492+00","2026-12-18 20:27:12.905681+00")',
  '(01a28ad6-5906-7313-a259-c4847a1bfe9a,01a28ad6-56e7-7100-a9ab-3d68d57a848e,2,second,01a28ad6-58ee-73a6-aac9-af7ea365dee2,3,2,1,,,,01a28ad6-58fe-7279-b12c-79964bb93c29,,,completed,2,1,0.8,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": null, ""latency_p95_ms"": null}, ""counts"": {""total"": 2, ""failed"": 1, ""passed"": 1, ""errored"": 0}, ""fields"": {}, ""criteria"": [{""name"": ""number"", ""score"": 0.8, ""failed"": 1}], ""warnings"": []}",,"2026-12-18 20:27:13.027993+00","2026-12-18 20:27:13.070031+00","2026-12-18 20:27:13.10242+00")',
  '(01a28ad6-5961-72c7-9d37-29b7ab967461,01a28ad6-56e7-7100-a9ab-3d68d57a848e,3,"Run 2, rescored",01a28ad6-58ee-73a6-aac9-af7ea365dee2,3,2,1,,,,,01a28ad6-5906-7313-a259-c4847a1bfe9a,,completed,2,1,0.8,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": null, ""latency_p95_ms"": null}, ""counts"": {""total"": 2, ""failed"": 1, ""passed"": 1, ""errored"": 0}, ""fields"": {}, ""criteria"": [{""name"": ""number"", ""score"": 0.8, ""failed"": 1}], ""warnings"": []}",,"2026-12-18 20:27:13.118421+00","2026-12-18 20:27:13.127374+00","2026-12-18 20:27:13.142201+00")',
  '(01a28ad6-5ada-718a-ae08-313c3ace25d1,01a28ad6-5ab1-7328-bf1f-da596221fd81,1,reader,01a28ad6-5ab2-700d-8ea8-64b57195f8b9,1,1,1,,,,01a28ad6-5ad7-7144-b607-b51934040607,,,completed,1,0,1,"{""flaky"": 0, ""usage"": {""cost"": null, ""input_tokens"": null, ""output_tokens"": null, ""latency_p50_ms"": 2, ""latency_p95_ms"": 2}, ""counts"": {""total"": 1, ""failed"": 0, ""passed"": 1, ""errored"": 0}, ""fields"": {""rent"": 1}, ""criteria"": [{""name"": ""fields"", ""score"": 1, ""failed"": 0}], ""warnings"": []}",,"2026-12-18 20:27:13.4915+00","2026-12-18 20:27:13.502754+00","2026-12-18 20:27:13.5172+00")',
  '(01a28ad6-5a5d-70d7-bb7a-2cefce5bf833,01a28ad6-59cc-71d0-92b4-a8b5c93e0947,1,publish,,1,1,1,,"{""root"": ""01a28ad6-59bb-71ca-a82c-95787ba82d4a"", ""models"": {""01a28ad6-5997-7012-9704-91283b83932d"": {""id"": ""01a28ad6-5997-7012-9704-91283b83932d"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a28ad6-59a5-7156-bf84-b3aaac42623c"": {""name"": ""title"", ""definition"": {""model_id"": ""01a28ad6-5997-7012-9704-91283b83932d"", ""template"": ""On [[topic]]""}, ""target_type"": ""lens""}, ""01a28ad6-59bb-71ca-a82c-95787ba82d4a"": {""name"": ""publish"", ""definition"": {""edges"": [], ""nodes"": [{""key"": ""write"", ""target_id"": ""01a28ad6-59a5-7156-bf84-b3aaac42623c""}], ""inputs"": [""topic""]}, ""target_type"": ""workflow""}}, ""model_override"": null}",,,,01a28ad6-59d9-731b-8a8a-699467a15dc5,completed,1,0,1,"{""flaky"": 0, ""usage"": {""cost"": 0.000006, ""input_tokens"": 2, ""output_tokens"": 2, ""latency_p50_ms"": 2, ""latency_p95_ms"": 2}, ""counts"": {""total"": 1, ""failed"": 0, ""passed"": 1, ""errored"": 0}, ""fields"": {}, ""criteria"": [{""name"": ""expected"", ""score"": 1, ""failed"": 0}], ""warnings"": []}",,"2026-12-18 20:27:13.368111+00","2026-12-18 20:27:13.37849+00","2026-12-18 20:27:13.397615+00")'
]::agents.evaluation_runs[]);
insert into agents.evaluations (id, owner_lenser_id, ai_lenser_id, target_type, target_id, name, description, scoring_rules, iterations, cases_version, case_count, last_run_number, created_at)
select id, owner_lenser_id, ai_lenser_id, target_type, target_id, name, description, scoring_rules, iterations, cases_version, case_count, last_run_number, created_at from unnest(array[
  '(01a28ad6-56e7-7100-a9ab-3d68d57a848e,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,01a28ad6-56ce-713d-834f-d8746aa6a37e,agent,,Sums,,"{""rubric"": ""binary_pass""}",1,3,2,3,"2026-12-18 20:27:12.481928+00")',
  '(01a28ad6-59cc-71d0-92b4-a8b5c93e0947,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,,workflow,01a28ad6-59bb-71ca-a82c-95787ba82d4a,Titles,,{},1,1,1,1,"2026-12-18 20:27:13.226297+00")',
  '(01a28ad6-5ab1-7328-bf1f-da596221fd81,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,,agent,01a28ad6-5a94-7197-91f8-91e7678dfebe,Leases,,"{""criteria"": [{""name"": ""fields"", ""check"": {""mode"": ""rules"", ""type"": ""fields""}, ""weight"": 1, ""operator"": "">="", ""threshold"": 1}]}",1,1,1,1,"2026-12-18 20:27:13.45523+00")'
]::agents.evaluations[]);
insert into agents.models (id, owner_lenser_id, ai_lenser_id, label, name, provider, parameters, input_price, output_price, created_at)
select id, owner_lenser_id, ai_lenser_id, label, name, provider, parameters, input_price, output_price, created_at from unnest(array[
  '(01a28ad6-5997-7012-9704-91283b83932d,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,,echo,echo,default,"{""temperature"": 0}",1,2,"2026-12-18 20:27:13.17191+00")'
]::agents.models[]);
insert into agents.output_sets (id, evaluation_id, name, row_count, iterations, created_at)
select id, evaluation_id, name, row_count, iterations, created_at from unnest(array[
  '(01a28ad6-5712-7144-b9fb-ccdc429ce739,01a28ad6-56e7-7100-a9ab-3d68d57a848e,first,3,1,"2026-12-18 20:27:12.525883+00")',
  '(01a28ad6-58fe-7279-b12c-79964bb93c29,01a28ad6-56e7-7100-a9ab-3d68d57a848e,second,2,1,"2026-12-18 20:27:13.019717+00")',
  '(01a28ad6-5ad7-7144-b607-b51934040607,01a28ad6-5ab1-7328-bf1f-da596221fd81,reader,1,1,"2026-12-18 20:27:13.4915+00")'
]::agents.output_sets[]);
insert into agents.outputs (output_set_id, user_defined_id, iteration, output, tool_calls, latency_ms, error)
select output_set_id, user_defined_id, iteration, output, tool_calls, latency_ms, error from unnest(array[
  '(01a28ad6-5712-7144-b9fb-ccdc429ce739,small,1,"""4""",,,,3)',
  '(01a28ad6-5712-7144-b9fb-ccdc429ce739,large,1,"""18446744073709551617""",,,,22)',
  '(01a28ad6-5712-7144-b9fb-ccdc429ce739,case-b7c2b7ce3389,1,,,,"It crashed",0)',
  '(01a28ad6-58fe-7279-b12c-79964bb93c29,small,1,"""4.""",,,,4)',
  '(01a28ad6-58fe-7279-b12c-79964bb93c29,large,1,"""18446744073709551616""",,,,22)',
  '(01a28ad6-5ad7-7144-b607-b51934040607,mill,1,"{""rent"": ""$900""}",,2,,16)'
]::agents.outputs[]);
insert into agents.ownerships (ai_lenser_id, owner_lenser_id, role, granted_at, revoked_at)
select ai_lenser_id, owner_lenser_id, role, granted_at, revoked_at from unnest(array[
  '(01a28ad6-56ce-713d-834f-d8746aa6a37e,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,owner,"2026-12-18 20:27:12.450679+00",)'
]::agents.ownerships[]);
insert into agents.profiles (id, created_at)
select id, created_at from unnest(array[
  '(29904f7a-288e-4fb7-9a94-f6b37dd6b45e,"2026-12-18 20:27:12.450679+00")'
]::agents.profiles[]);
insert into agents.targets (id, owner_lenser_id, ai_lenser_id, name, target_type, definition, created_at)
select id, owner_lenser_id, ai_lenser_id, name, target_type, definition, created_at from unnest(array[
  '(01a28ad6-59a5-7156-bf84-b3aaac42623c,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,,title,lens,"{""model_id"": ""01a28ad6-5997-7012-9704-91283b83932d"", ""template"": ""On [[topic]]""}","2026-12-18 20:27:13.186879+00")',
  '(01a28ad6-59b2-70d7-9344-46f191b56f3f,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,,reviewer,agent,"{""model_id"": ""01a28ad6-5997-7012-9704-91283b83932d"", ""instructions"": ""Review.""}","2026-12-18 20:27:13.198391+00")',
  '(01a28ad6-59bb-71ca-a82c-95787ba82d4a,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,,publish,workflow,"{""edges"": [], ""nodes"": [{""key"": ""write"", ""target_id"": ""01a28ad6-59a5-7156-bf84-b3aaac42623c""}], ""inputs"": [""topic""]}","2026-12-18 20:27:13.20923+00")',
  '(01a28ad6-5a94-7197-91f8-91e7678dfebe,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,,reader,agent,"{""prompts"": [{""name"": ""rent"", ""prompt"": ""Rent?""}], ""model_id"": ""01a28ad6-5997-7012-9704-91283b83932d""}","2026-12-18 20:27:13.425964+00")'
]::agents.targets[]);
insert into agents.tasks (id, owner_lenser_id, kind, request, status, done, total, result, error, created_at, started_at, completed_at)
select id, owner_lenser_id, kind, request, status, done, total, result, error, created_at, started_at, completed_at from unnest(array[
  '(01a28ad6-5ac0-7155-a759-0d5f8b734fae,29904f7a-288e-4fb7-9a94-f6b37dd6b45e,extract,"{""target"": {""root"": ""01a28ad6-5a94-7197-91f8-91e7678dfebe"", ""models"": {""01a28ad6-5997-7012-9704-91283b83932d"": {""id"": ""01a28ad6-5997-7012-9704-91283b83932d"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a28ad6-5a94-7197-91f8-91e7678dfebe"": {""name"": ""reader"", ""definition"": {""prompts"": [{""name"": ""rent"", ""prompt"": ""Rent?""}], ""model_id"": ""01a28ad6-5997-7012-9704-91283b83932d""}, ""target_type"": ""agent""}}, ""model_override"": null}, ""documents"": [{""id"": ""01a28ad6-5aa8-703d-9524-ec151d64e657"", ""user_defined_id"": ""mill""}], ""evaluation_id"": ""01a28ad6-5ab1-7328-bf1f-da596221fd81""}",completed,1,1,"{""run_id"": ""01a28ad6-5ada-718a-ae08-313c3ace25d1""}",,"2026-12-18 20:27:13.467692+00","2026-12-18 20:27:13.47677+00","2026-12-18 20:27:13.49872+00")'
]::agents.tasks[]);
insert into agents.team_runs (id, workflow_id, input, pinned_target, assignee_kind, assignee_name, pinned_assignee, status, output, assignee_output, steps, error, created_at, started_at, completed_at)
select id, workflow_id, input, pinned_target, assignee_kind, assignee_name, pinned_assignee, status, output, assignee_output, steps, error, created_at, started_at, completed_at from unnest(array[
  E'(01a28ad6-59d9-731b-8a8a-699467a15dc5,01a28ad6-59bb-71ca-a82c-95787ba82d4a,"{""topic"": ""bees""}","{""root"": ""01a28ad6-59bb-71ca-a82c-95787ba82d4a"", ""models"": {""01a28ad6-5997-7012-9704-91283b83932d"": {""id"": ""01a28ad6-5997-7012-9704-91283b83932d"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a28ad6-59a5-7156-bf84-b3aaac42623c"": {""name"": ""title"", ""definition"": {""model_id"": ""01a28ad6-5997-7012-9704-91283b83932d"", ""template"": ""On [[topic]]""}, ""target_type"": ""lens""}, ""01a28ad6-59bb-71ca-a82c-95787ba82d4a"": {""name"": ""publish"", ""definition"": {""edges"": [], ""nodes"": [{""key"": ""write"", ""target_id"": ""01a28ad6-59a5-7156-bf84-b3aaac42623c""}], ""inputs"": [""topic""]}, ""target_type"": ""workflow""}}, ""model_override"": null}",evaluator,reviewer,"{""root"": ""01a28ad6-59b2-70d7-9344-46f191b56f3f"", ""models"": {""01a28ad6-5997-7012-9704-91283b83932d"": {""id"": ""01a28ad6-5997-7012-9704-91283b83932d"", ""name"": ""echo"", ""label"": ""echo"", ""provider"": ""default"", ""parameters"": {""temperature"": 0}, ""input_price"": 1, ""output_price"": 2}}, ""targets"": {""01a28ad6-59b2-70d7-9344-46f191b56f3f"": {""name"": ""reviewer"", ""definition"": {""model_id"": ""01a28ad6-5997-7012-9704-91283b83932d"", ""instructions"": ""Review.""}, ""target_type"": ""agent""}}, ""model_override"": null}",completed,"""On bees""","""{\\\\""input\\\\"":{\\\\""topic\\\\"":\\\\""bees\\\\""},\\\\""output\\\\"":\\\\""On bees\\\\""}""","[{""kind"": ""model"", ""name"": ""echo"", ""path"": [""write""], ""input"": ""On bees"", ""output"": ""On bees"", ""latency_ms"": 16}, {""kind"": ""model"", ""name"": ""echo"", ""path"": [""assignee""], ""input"": ""{\\\\""input\\\\"":{\\\\""topic\\\\"":\\\\""bees\\\\""},\\\\""output\\\\"":\\\\""On bees\\\\""}"", ""output"": ""{\\\\""input\\\\"":{\\\\""topic\\\\"":\\\\""bees\\\\""},\\\\""output\\\\"":\\\\""On bees\\\\""}"", ""latency_ms"": 4}]",,"2026-12-18 20:27:13.238887+00","2026-12-18 20:27:13.247708+00","2026-12-18 20:27:13.368583+00")'
]::agents.team_runs[]);
insert into agents.workflow_assignments (id, workflow_id, assignee_kind, assignee_id, created_at)
select id, workflow_id, assignee_kind, assignee_id, created_at from unnest(array[
  '(01a28ad6-59c5-71c7-86ab-dce6e938feea,01a28ad6-59bb-71ca-a82c-95787ba82d4a,evaluator,01a28ad6-59b2-70d7-9344-46f191b56f3f,"2026-12-18 20:27:13.219449+00")'
]::agents.workflow_assignments[]);
insert into auth.users (id, aud, role, email, encrypted_password, phone, email_confirmed_at, invited_at, confirmation_token, confirmation_sent_at, recovery_token, recovery_sent_at, email_change, email_change_token_new, email_change_token_current, email_change_sent_at, email_change_confirm_status, phone_confirmed_at, phone_change, phone_change_token, phone_change_sent_at, reauthentication_token, reauthentication_sent_at, raw_app_meta_data, raw_user_meta_data, banned_until, deleted_at, is_sso_user, is_anonymous, last_sign_in_at, created_at, updated_at)
select id, aud, role, email, encrypted_password, phone, email_confirmed_at, invited_at, confirmation_token, confirmation_sent_at, recovery_token, recovery_sent_at, email_change, email_change_token_new, email_change_token_current, email_change_sent_at, email_change_confirm_status, phone_confirmed_at, phone_change, phone_change_token, phone_change_sent_at, reauthentication_token, reauthentication_sent_at, raw_app_meta_data, raw_user_meta_data, banned_until, deleted_at, is_sso_user, is_anonymous, last_sign_in_at, created_at, updated_at from unnest(array[
  '(29904f7a-288e-4fb7-9a94-f6b37dd6b45e,authenticated,authenticated,owner@lenser.localhost,,,"2026-12-18 20:27:12.194847+00","2026-12-18 20:27:12.194847+00",,,,,,,,,,0,,,,,,,"{""provider"": ""email"", ""providers"": [""email""], ""local_owner"": true}",{},,,f,f,,"2026-12-18 20:27:12.194847+00","2026-12-18 20:27:12.194847+00")'
]::auth.users[]);
