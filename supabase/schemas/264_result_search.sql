-- Finding results: within a run, of one case over time, and across several runs.

-- In any letter case. Folding ASCII alone is several times quicker. It has no settings, so that it is inlined.
create function agents.holds_text(p_text text, p_lower_case text) returns boolean
language sql immutable as $$
  select strpos(
    case when octet_length(p_lower_case) = length(p_lower_case) then lower(p_text collate "C") else lower(p_text) end,
    p_lower_case
  ) > 0;
$$;

-- A page of the matches, each with the count of them all.
create function agents.matching_results(
  p_run agents.evaluation_runs, p_baseline_id uuid, p_filter jsonb, p_cursor text, p_limit integer
) returns table (cursor text, result_id uuid, total bigint)
language plpgsql stable set search_path = '' set work_mem = '64MB' set enable_nestloop = off set jit = off
set plan_cache_mode = force_custom_plan as $$
declare
  v_status text := p_filter ->> 'status';
  v_text text := lower(nullif(p_filter ->> 'text', ''));
  v_in_json text := substr(left(to_jsonb(v_text)::text, -1), 2); -- As it is written within a JSON string.
  v_kind text := p_filter #>> '{group, kind}';
  v_name text := p_filter #>> '{group, name}';
  v_position integer := agents.cursor_part(p_cursor, 1, 0);
  v_case_id uuid := agents.cursor_part(p_cursor, 2, p_run.id);
  v_iteration integer := agents.cursor_part(p_cursor, 3, 0);
begin
  return query
  with
    inputs as materialized (
      select case_id
      from agents.case_states
      where evaluation_id = p_run.evaluation_id
        and since_version <= p_run.cases_version and p_run.cases_version < until_version
        and (
          agents.holds_text(input #>> '{}', v_text) or v_in_json <> v_text and agents.holds_text(input::text, v_in_json)
        )
    ),
    passing as materialized (select * from agents.passed_cases(p_baseline_id) where v_status = 'new'),
    matches as materialized (
      select id, position, case_id, iteration
      from agents.evaluation_case_results
      left join inputs using (case_id)
      left join passing using (user_defined_id, case_hash)
      where evaluation_run_id = p_run.id
        and case v_status
          when 'passed' then not has_failed
          when 'failed' then has_failed
          when 'errored' then has_failed and error is not null
          when 'new' then has_failed and passing.case_hash is not null
          else true
        end
        and (v_kind is null or has_failed and exists (
          select from agents.groups_of_failure(error, criteria, tags) where kind = v_kind and name = v_name offset 0
        ))
        and (
          v_text is null or inputs.case_id is not null
          or agents.holds_text(output #>> '{}', v_text)
          or agents.holds_text(user_defined_id, v_text)
          or agents.holds_text(error, v_text)
          or agents.holds_text(jsonb_path_query_array(criteria, '$[*].reason ? (@ != null)')::text, v_in_json)
          or v_in_json <> v_text and agents.holds_text(output::text, v_in_json)
        )
    )
  select concat_ws(':', position, case_id, iteration), id, (select count(*) from matches)
  from matches
  where (position, case_id, iteration) > (v_position, v_case_id, v_iteration)
  order by position, case_id, iteration
  limit agents.rows_to_fetch(p_limit);
end $$;

-- A case in one run, by its worst iteration. Null when the run has no result for it.
create function agents.case_in_run(p_case_id uuid, p_run_id uuid) returns jsonb
language plpgsql stable set search_path = '' as $$
begin
  return (
    select jsonb_build_object(
      'result_id', id, 'case_hash', case_hash, 'score', score, 'has_failed', has_failed, 'error', left(error, 500),
      'output', agents.preview(output)
    )
    from agents.evaluation_case_results
    where case_id = p_case_id and evaluation_run_id = p_run_id
    order by has_failed desc, score nulls first, iteration
    limit 1
  );
end $$;

create function agents.found_result(p_result agents.evaluation_case_results, p_cases_version integer, p_baseline_id uuid)
returns jsonb
language sql stable set search_path = '' as $$
  select agents.result_preview(p_result, p_cases_version)
    || jsonb_build_object('baseline', agents.case_in_run(p_result.case_id, p_baseline_id));
$$;

create function public.fn_search_results(
  p_run_id uuid, p_filter jsonb default '{}', p_baseline_run_id uuid default null, p_cursor text default null,
  p_limit integer default 100
) returns jsonb
language plpgsql stable security definer set search_path = '' set statement_timeout = '10min' as $$
declare
  v_run agents.evaluation_runs := agents.run_for_caller(p_run_id);
  v_baseline_id uuid := agents.other_run_id(v_run, p_baseline_run_id);
begin
  perform agents.require_no_problem(coalesce(
    agents.shape_problem('the filter', p_filter, '{"text": "string?", "status": "string?", "group": "object?"}'),
    case when p_filter ? 'group' then
      agents.shape_problem('the group', p_filter -> 'group', '{"kind": "string", "name": "string"}')
    end,
    case when p_filter ->> 'status' not in ('passed', 'failed', 'errored', 'new') then
      'the status must be passed, failed, errored or new'
    end
  ));
  -- These two are polled while a run goes on, and an index answers them.
  if p_filter in ('{}', '{"status": "failed"}') then
    return agents.page(
      array(
        select (cursor, agents.found_result(result, v_run.cases_version, v_baseline_id))::agents.page_row
        from agents.results_after(p_run_id, p_filter ? 'status', p_cursor, p_limit)
      ),
      p_limit,
      case when p_filter ? 'status' then v_run.failed_result_count else v_run.result_count end
    );
  end if;
  return (
    select agents.page(
      array_agg((cursor, (
        select agents.found_result(result, v_run.cases_version, v_baseline_id)
        from agents.evaluation_case_results as result
        where id = result_id
      ))::agents.page_row order by ordinality),
      p_limit,
      coalesce(min(total), 0)
    )
    from agents.matching_results(v_run, v_baseline_id, p_filter, p_cursor, p_limit) with ordinality
  );
end $$;
comment on function public.fn_search_results is
  'A run''s results that match {text, status, group}, in the suite''s order, each beside the baseline''s.';

create function public.fn_get_case_history(p_case_id uuid, p_with_run_id uuid default null) returns jsonb
language plpgsql stable security definer set search_path = '' as $$
declare
  v_evaluation_id uuid := (select evaluation_id from agents.evaluation_cases where id = p_case_id);
begin
  perform agents.require_found(v_evaluation_id is not null, 'case', p_case_id::text);
  perform agents.evaluation_for_caller(v_evaluation_id);
  return (
    select coalesce(jsonb_agg(
      agents.case_in_run(p_case_id, id) || jsonb_build_object('run_id', id, 'number', number) order by number
    ), '[]')
    from (
      select id, number
      from agents.evaluation_runs as run
      where evaluation_id = v_evaluation_id and number > 0
        and exists (select from agents.evaluation_case_results where case_id = p_case_id and evaluation_run_id = run.id)
      order by id = p_with_run_id desc, number desc
      limit 30
    ) as recent
  );
end $$;
comment on function public.fn_get_case_history is
  'How a case did in the last 30 runs that had it, oldest first. The run that is named is among them, however old.';

create function public.fn_list_cases_across_runs(
  p_run_ids uuid[], p_only_differing boolean default false, p_cursor text default null, p_limit integer default 100
) returns jsonb
language plpgsql stable security definer set search_path = '' set statement_timeout = '10min' set work_mem = '64MB' as $$
declare
  v_skipped integer := greatest(agents.cursor_part(p_cursor, 1, 0), 0);
begin
  perform agents.require(coalesce(cardinality(p_run_ids), 0) between 1 and 50, 'Name 1 to 50 runs');
  perform agents.require(count(distinct run.evaluation_id) = 1, 'The runs must be of one evaluation')
  from unnest(p_run_ids) as given (id), agents.run_for_caller(given.id) as run;
  return (
    with
      scores as (
        select case_id, evaluation_run_id, min(position) as position, min(coalesce(score::float8, -1)) as score
        from agents.evaluation_case_results
        where evaluation_run_id = any (p_run_ids)
        group by case_id, evaluation_run_id
      ),
      cases as materialized (
        select case_id, min(position) as position
        from scores
        group by case_id
        having p_only_differing is not true or max(score) - min(score) > 1e-9
      )
    select agents.page(
      array(
        select (v_skipped + row_number() over (order by listed.position, listed.case_id), jsonb_build_object(
          'case_id', listed.case_id,
          'user_defined_id', state.user_defined_id,
          'input', agents.preview(state.input),
          'results', array(
            select agents.case_in_run(listed.case_id, id)
            from unnest(p_run_ids) with ordinality as given (id, place)
            order by place
          )
        ))::agents.page_row
        from (select * from cases order by position, case_id offset v_skipped limit agents.rows_to_fetch(p_limit)) as listed,
          agents.case_as_run(listed.case_id, (
            select max(cases_version)
            from agents.evaluation_case_results as result
            join agents.evaluation_runs as run on run.id = result.evaluation_run_id
            where result.case_id = listed.case_id and run.id = any (p_run_ids)
          )) as state
        order by listed.position, listed.case_id
      ),
      p_limit,
      (select count(*) from cases)
    )
  );
end $$;
comment on function public.fn_list_cases_across_runs is
  'A row for each case with its result in each of the runs, or only the cases that they scored differently.';
