-- Finishing a run. Its figures are computed once and stored, so that a poll is cheap.

-- A case with an errored iteration is an error as a whole: it has no score and stays out of every mean.
create view agents.case_outcomes with (security_invoker = true) as
select
  evaluation_run_id, position, case_id,
  min(weight) as weight,
  count(*) as iterations,
  case when count(score) = count(*) then avg(score) end as score,
  bool_or(has_failed) as has_failed,
  count(score) = count(*) and bool_or(has_failed) and not bool_and(has_failed) as is_flaky
from agents.evaluation_case_results
group by evaluation_run_id, position, case_id;

create function agents.score_and_counts(p_run agents.evaluation_runs, out score numeric, out counts jsonb, out flaky bigint)
language sql stable set search_path = '' as $$
  select
    (sum(score * weight) / sum(weight))::float8::text::numeric,
    jsonb_build_object(
      'total', p_run.case_count,
      'passed', count(*) filter (where not has_failed),
      'failed', count(*) filter (where has_failed),
      'errored', p_run.case_count - count(*)
    ),
    count(*) filter (where is_flaky)
  from agents.case_outcomes
  where evaluation_run_id = p_run.id and score is not null and iterations = p_run.iterations;
$$;

create view agents.criterion_results with (security_invoker = true) as
select
  result.evaluation_run_id,
  result.weight::float8 as weight,
  criterion ->> 'name' as name,
  (criterion -> 'score')::float8 as score,
  criterion -> 'passed' = 'false' as has_failed,
  criterion -> 'fields' as fields
from agents.evaluation_case_results as result, jsonb_array_elements(result.criteria) as criterion
where not exists (
  select from agents.evaluation_case_results as sibling
  where sibling.evaluation_run_id = result.evaluation_run_id and sibling.case_id = result.case_id
    and sibling.has_failed and sibling.error is not null
);

create function agents.criterion_means(p_run_id uuid) returns jsonb
language sql stable set search_path = '' as $$
  select coalesce(jsonb_agg(means order by name), '[]')
  from (
    select name, sum(score * weight) / sum(weight) as score, count(*) filter (where has_failed) as failed
    from agents.criterion_results
    where evaluation_run_id = p_run_id
    group by name
  ) as means;
$$;

create function agents.field_means(p_run_id uuid, out fields jsonb, out warnings text[])
language sql stable set search_path = '' as $$
  select
    coalesce(jsonb_object_agg(key, score), '{}'),
    array_agg(format('No expected value has the path "%s", so check its spelling.', key)) filter (where is_unknown)
  from (
    select
      key,
      sum((value -> 'score')::float8 * weight) / sum(weight) as score,
      bool_and(value ? 'not_in_expected') as is_unknown
    from agents.criterion_results, jsonb_each(fields)
    where evaluation_run_id = p_run_id
    group by key
  ) as means;
$$;

-- A total is null unless every answered case has its share: a partial sum would pass for the whole.
create function agents.usage_totals(p_run_id uuid) returns jsonb
language sql stable set search_path = '' as $$
  select jsonb_build_object(
    'input_tokens', case when bool_and(input_tokens is not null or output is null) then sum(input_tokens) end,
    'output_tokens', case when bool_and(output_tokens is not null or output is null) then sum(output_tokens) end,
    'cost', case when bool_and(cost is not null or output is null) then sum(cost) end,
    'latency_p50_ms', percentile_disc(0.5) within group (order by latency_ms),
    'latency_p95_ms', percentile_disc(0.95) within group (order by latency_ms)
  )
  from agents.evaluation_case_results
  where evaluation_run_id = p_run_id;
$$;

create function agents.unmatched_outputs_warning(p_run agents.evaluation_runs) returns text
language sql stable set search_path = '' as $$
  select 'No case has the id of ' || agents.counted(count(*), 'output') || ': '
    || array_to_string((array_agg(user_defined_id order by user_defined_id))[1:5], ', ')
    || case when count(*) > 5 then ', …' else '.' end
  from (
    select user_defined_id from agents.outputs where output_set_id = p_run.output_set_id
    except
    select user_defined_id from agents.evaluation_case_results where evaluation_run_id = p_run.id
  ) as unmatched
  where p_run.output_set_id is not null;
$$;

-- Does nothing to a run that has already finished. A run with no scored case fails.
create function agents.finish_run(p_run_id uuid, p_status text, p_error text default null) returns void
language plpgsql set search_path = '' set work_mem = '64MB' as $$
declare
  v_run agents.evaluation_runs;
  v_outcome record;
  v_fields record;
begin
  select * into v_run from agents.evaluation_runs where id = p_run_id and status in ('queued', 'running') for no key update;
  if not found then
    return;
  end if;
  v_outcome := agents.score_and_counts(v_run);
  v_fields := agents.field_means(p_run_id);

  if p_status = 'completed' and v_outcome.score is null then
    p_status := 'failed';
    select 'No case could be scored. The first error: ' || error into p_error
    from agents.evaluation_case_results
    where evaluation_run_id = p_run_id and has_failed and error is not null
    order by position
    limit 1;
  end if;

  update agents.evaluation_runs
  set
    status = p_status,
    error = p_error,
    score = case when p_status = 'completed' then v_outcome.score end,
    summary = jsonb_build_object(
      'counts', v_outcome.counts,
      'flaky', v_outcome.flaky,
      'criteria', agents.criterion_means(p_run_id),
      'fields', v_fields.fields,
      'usage', agents.usage_totals(p_run_id),
      'warnings', array_remove(
        v_fields.warnings || case
          when v_run.result_count = v_run.case_count * v_run.iterations then agents.unmatched_outputs_warning(v_run)
        end,
        null
      )
    )
  where id = p_run_id;
end $$;
