-- The comparison, and the list of cases behind it.

create function agents.completed_run_for_caller(p_run_id uuid) returns agents.evaluation_runs
language plpgsql stable set search_path = '' as $$
declare
  v_run agents.evaluation_runs := agents.run_for_caller(p_run_id);
begin
  perform agents.require(
    v_run.status = 'completed', format('Run %s is %s, and only completed runs compare', v_run.number, v_run.status)
  );
  return v_run;
end $$;

create function agents.run_to_compare_with(p_run agents.evaluation_runs, p_baseline_run_id uuid)
returns agents.evaluation_runs
language plpgsql stable set search_path = '' as $$
declare
  v_id uuid := coalesce(
    p_baseline_run_id, (select run_id from agents.evaluation_baselines where evaluation_id = p_run.evaluation_id)
  );
  v_baseline agents.evaluation_runs;
begin
  perform agents.require_found(v_id is not null, 'baseline', 'for this evaluation. Set one, or name a second run');
  v_baseline := agents.completed_run_for_caller(v_id);
  perform agents.require(v_baseline.evaluation_id = p_run.evaluation_id, 'The two runs must be of one evaluation');
  return v_baseline;
end $$;

-- As in agents.slots_at, the planner is held to the indexes, or a small comparison beside a huge run would read it all.
create function public.fn_compare_runs(p_run_id uuid, p_baseline_run_id uuid default null) returns jsonb
language sql stable security definer set search_path = '' set statement_timeout = '10min'
set enable_seqscan = off set jit = off as $$
  select agents.comparison(run, baseline.id, jsonb_build_object(
    'run_id', baseline.id,
    'score', baseline.score,
    'errored', baseline.summary #> '{counts, errored}',
    'rubric_differs', run.rubric_id is distinct from baseline.rubric_id,
    'is_partial', baseline.is_partial,
    'origin', baseline.origin,
    'setup', agents.run_setup(baseline)
  ))
  from agents.completed_run_for_caller(p_run_id) as run, agents.run_to_compare_with(run, p_baseline_run_id) as baseline;
$$;
comment on function public.fn_compare_runs is
  'The delta, paired interval, p-value and verdict of a run against the baseline or another run.';

create function public.fn_compare_with_report(p_run_id uuid, p_upload_id uuid, p_report jsonb) returns jsonb
language plpgsql stable security definer set search_path = '' set statement_timeout = '10min'
set enable_seqscan = off set jit = off as $$
declare
  v_run agents.evaluation_runs := agents.completed_run_for_caller(p_run_id);
  v_criteria jsonb := (select criteria from agents.evaluation_rubrics where id = v_run.rubric_id);
begin
  perform agents.upload_for_caller(p_upload_id);
  perform agents.require_no_problem(agents.shape_problem(
    'the report', p_report,
    '{"run_id": "string", "score": "number", "errored": "number", "rubric": "array?", "is_partial": "boolean?",
      "origin": "object?", "setup": "object?"}'
  ));
  return agents.comparison(
    v_run, p_upload_id,
    p_report || jsonb_build_object('rubric_differs', p_report -> 'rubric' is distinct from v_criteria)
  );
exception when data_exception then
  raise invalid_parameter_value using message = sqlerrm;
end $$;
comment on function public.fn_compare_with_report is 'fn_compare_runs against the uploaded cases of a JSON report.';

create function agents.shown_result(p_result agents.comparable_results) returns jsonb
language sql stable set search_path = '' as $$
  select jsonb_build_object(
    'result_id', p_result.result_id,
    'case_id', p_result.case_id,
    'iteration', coalesce(p_result.iteration, 1),
    'output', agents.preview(p_result.output),
    'criteria', coalesce(p_result.criteria, '[]'),
    'is_preview', agents.is_long(p_result.output)
  );
$$;

-- For each listed case, the iteration that shows the change best: the side's worst, or with p_best its best.
create function agents.shown_results(p_source_id uuid, p_ids text[], p_best boolean) returns jsonb
language sql stable set search_path = '' as $$
  select jsonb_object_agg(user_defined_id, agents.shown_result(result))
  from (
    select distinct on (user_defined_id) user_defined_id, result
    from agents.comparable_results as result
    where source_id = p_source_id and user_defined_id in (select unnest(p_ids))
    order by user_defined_id, case when p_best then -score else score end, iteration
  ) as chosen;
$$;

-- Whether earlier runs of one agent, or the iterations of one run, both passed and failed this case by one rubric.
create function agents.has_flipped_before(p_run agents.evaluation_runs, p_case_id uuid) returns boolean
language sql stable set search_path = '' as $$
  select exists (
    select
    from agents.evaluation_case_results as result
    join agents.evaluation_runs as earlier on earlier.id = result.evaluation_run_id
    where result.case_id = p_case_id and result.error is null and earlier.number < p_run.number
      and result.case_hash = (
        select case_hash from agents.evaluation_case_results
        where case_id = p_case_id and evaluation_run_id = p_run.id limit 1
      )
    group by earlier.rubric_id, earlier.scoring_models, coalesce(agents.agent_version(earlier), earlier.id::text)
    having bool_or(has_failed) and not bool_and(has_failed)
  );
$$;

create function public.fn_list_case_changes(
  p_run_id uuid, p_change text, p_baseline_run_id uuid default null, p_cursor text default null,
  p_limit integer default 100, p_upload_id uuid default null
) returns jsonb
language plpgsql stable security definer set search_path = '' set statement_timeout = '10min'
set enable_seqscan = off set jit = off as $$
declare
  v_run agents.evaluation_runs := agents.completed_run_for_caller(p_run_id);
  v_baseline_id uuid := case
    when p_upload_id is null then (agents.run_to_compare_with(v_run, p_baseline_run_id)).id
    else (agents.upload_for_caller(p_upload_id)).id
  end;
  v_skipped integer := greatest(agents.cursor_part(p_cursor, 1, 0), 0);
begin
  perform agents.require(
    p_change in ('regressed', 'improved', 'flaky'), 'p_change must be regressed, improved or flaky'
  );
  return (
    with changed as (
      select
        user_defined_id, score, baseline_score, was_flaky,
        row_number() over (order by abs(score - baseline_score) desc nulls last, place, user_defined_id) as rank
      from agents.case_pairs(p_run_id, v_baseline_id)
      where case p_change
        when 'regressed' then state = 'paired' and score < baseline_score - 1e-9
        when 'improved' then state = 'paired' and score > baseline_score + 1e-9
        else is_flaky
      end
    ),
    listed as (select * from changed where rank > v_skipped order by rank limit agents.rows_to_fetch(p_limit)),
    shown as materialized (
      select
        agents.shown_results(p_run_id, array_agg(user_defined_id), p_change = 'improved') as results,
        agents.shown_results(v_baseline_id, array_agg(user_defined_id), p_change <> 'improved') as baseline_results
      from listed
    )
    select agents.page(
      array(
        select (rank, jsonb_build_object(
          'user_defined_id', listed.user_defined_id,
          'input', agents.preview(state.input),
          'expected', agents.preview(state.expected),
          'score', score,
          'baseline_score', baseline_score,
          'flipped_before', coalesce(was_flaky, false) or agents.has_flipped_before(v_run, state.case_id),
          'result', results -> listed.user_defined_id,
          'baseline_result', baseline_results -> listed.user_defined_id
        ))::agents.page_row
        from listed
        cross join shown
        cross join agents.case_as_run(
          (results -> listed.user_defined_id ->> 'case_id')::uuid, v_run.cases_version
        ) as state
        order by rank
      ),
      p_limit,
      (select count(*) from changed)
    )
  );
end $$;
comment on function public.fn_list_case_changes is
  'The cases that regressed, improved or are flaky, largest change first, with both outputs.';
