-- Reading results. Each is shown beside its case as the run saw it.

create function agents.case_as_run(p_case_id uuid, p_cases_version integer) returns agents.case_states
language plpgsql stable set search_path = '' as $$
begin
  return (
    select state
    from agents.case_states as state
    where case_id = p_case_id and since_version <= p_cases_version and p_cases_version < until_version
  );
end $$;

-- What a reply has of a result, besides its details.
create type agents.result_fields as (
  id uuid, evaluation_run_id uuid, case_id uuid, iteration integer, user_defined_id text, weight numeric, tags text[],
  "group" text, case_hash uuid, score numeric, passed boolean, has_failed boolean, error text, criteria jsonb,
  output jsonb, tool_calls jsonb, latency_ms float8, input_tokens integer, output_tokens integer, cost float8
);

-- It has no settings of its own, so that it is inlined.
create function agents.fields_of(r agents.evaluation_case_results) returns agents.result_fields
language sql immutable as $$
  select (
    r.id, r.evaluation_run_id, r.case_id, r.iteration, r.user_defined_id, r.weight, r.tags,
    r.group_name, r.case_hash, r.score, r.passed, r.has_failed, r.error, r.criteria,
    r.output, r.tool_calls, r.latency_ms, r.input_tokens, r.output_tokens, r.cost
  )::agents.result_fields;
$$;

create function agents.result_json(p_result agents.evaluation_case_results) returns jsonb
language sql stable set search_path = '' as $$
  select to_jsonb(agents.fields_of(p_result)) || coalesce(p_result.details, '{}');
$$;

create function agents.result_preview(p_result agents.evaluation_case_results, p_cases_version integer) returns jsonb
language plpgsql stable set search_path = '' as $$
declare
  v_case agents.case_states := agents.case_as_run(p_result.case_id, p_cases_version);
  v_is_preview boolean := agents.is_long(v_case.input, v_case.expected, p_result.output, p_result.tool_calls);
begin
  p_result.output := agents.preview(p_result.output);
  p_result.steps := null;
  p_result.details := null;
  if agents.is_long(p_result.tool_calls) then
    p_result.tool_calls := null;
  end if;
  return agents.result_json(p_result) || jsonb_build_object(
    'input', agents.preview(v_case.input), 'expected', agents.preview(v_case.expected), 'is_preview', v_is_preview
  );
end $$;

-- A page of results in the suite's order. A new run has no statistics yet, so the planner is held to the indexes.
create function agents.results_after(p_run_id uuid, p_only_failed boolean, p_cursor text, p_limit integer)
returns table (cursor text, result agents.evaluation_case_results)
language plpgsql stable set search_path = '' set enable_seqscan = off set enable_bitmapscan = off as $$
declare
  v_position integer := agents.cursor_part(p_cursor, 1, 0);
  v_case_id uuid := agents.cursor_part(p_cursor, 2, p_run_id);
  v_iteration integer := agents.cursor_part(p_cursor, 3, 0);
begin
  return query execute format(
    $query$
      select concat_ws(':', position, case_id, iteration), result
      from agents.evaluation_case_results as result
      where evaluation_run_id = $1 and %s and position >= $2 and (position, case_id, iteration) > ($2, $3, $4)
      order by position, case_id, iteration
      limit $5
    $query$,
    case when p_only_failed then 'has_failed' else 'true' end
  ) using p_run_id, v_position, v_case_id, v_iteration, agents.rows_to_fetch(p_limit);
end $$;

create function public.fn_get_evaluation_results(
  p_run_id uuid, p_only_failed boolean default false, p_cursor text default null, p_limit integer default 100
) returns jsonb
language sql stable security definer set search_path = '' as $$
  select agents.page(
    array(
      select (cursor, agents.result_preview(result, run.cases_version))::agents.page_row
      from agents.results_after(p_run_id, p_only_failed, p_cursor, p_limit)
    ),
    p_limit,
    case when p_only_failed then run.failed_result_count else run.result_count end
  )
  from agents.run_for_caller(p_run_id) as run;
$$;
comment on function public.fn_get_evaluation_results is
  'A run''s results in the suite''s order, with input and expected value. Long values are previews.';

-- Postgres writes json in half the time that it takes to build jsonb and then write that.
create function public.fn_export_results_as_json(
  p_run_id uuid, p_cursor text default null, p_limit integer default 1000
) returns json
language sql stable security definer set search_path = '' as $$
  with run as materialized (select result_count from agents.run_for_caller(p_run_id)),
  listed as (
    select
      cursor, result,
      row_number() over earlier <= p_limit
        and sum((result).byte_size) over earlier - (result).byte_size < 8 * 1024 * 1024 as fits
    from run, agents.results_after(p_run_id, false, p_cursor, p_limit)
    window earlier as (rows unbounded preceding)
  ),
  page as (
    select
      json_agg(case
        when (result).details is null then to_json(agents.fields_of(result))
        else agents.result_json(result)::json
      end) filter (where fits) as items,
      case when not bool_and(fits) then (array_agg(cursor))[count(*) filter (where fits)] end as next_cursor
    from listed
  )
  select json_build_object('items', coalesce(items, '[]'), 'total', result_count, 'next_cursor', next_cursor)
  from run, page;
$$;
comment on function public.fn_export_results_as_json is
  'The same page as fn_export_evaluation_results, as json. It is quicker where the page leaves the database.';

create function public.fn_export_evaluation_results(
  p_run_id uuid, p_cursor text default null, p_limit integer default 1000
) returns jsonb
language sql stable security definer set search_path = '' as $$
  select public.fn_export_results_as_json(p_run_id, p_cursor, p_limit)::jsonb;
$$;
comment on function public.fn_export_evaluation_results is
  'A run''s results with whole outputs and without their cases. A page ends early at about 8 MiB.';

create function public.fn_get_case_result(p_result_id uuid) returns jsonb
language plpgsql stable security definer set search_path = '' as $$
declare
  v_result agents.evaluation_case_results;
  v_case agents.case_states;
begin
  select * into v_result from agents.evaluation_case_results where id = p_result_id;
  perform agents.require_found(found, 'result', p_result_id::text);
  v_case := agents.case_as_run(v_result.case_id, (agents.run_for_caller(v_result.evaluation_run_id)).cases_version);
  return agents.result_json(v_result) || jsonb_build_object(
    'input', agents.keep_digits(v_case.input),
    'expected', agents.keep_digits(v_case.expected),
    'steps', v_result.steps,
    'is_preview', false
  );
end $$;
comment on function public.fn_get_case_result is 'One result, whole, with the steps that led to it.';
