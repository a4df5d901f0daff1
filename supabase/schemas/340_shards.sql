-- How a worker reads a shard of a run, and the one way that results get in.

-- Once one evaluation or run fills most of a table, the planner expects any other to, and would read the whole table
-- for ten cases. So what each run goes through has enable_seqscan off, and jit, which that setting can set off.
create function agents.slots_at(p_evaluation_id uuid, p_version integer) returns setof integer
language sql stable set search_path = '' set enable_seqscan = off set jit = off as $$
  select slot
  from agents.case_states
  where evaluation_id = p_evaluation_id and since_version <= p_version and p_version < until_version;
$$;

-- The answer that an earlier run has for a case, unless its input or a user's message has changed since.
create function agents.earlier_answer(
  p_run_ids uuid[], p_state agents.case_states, p_iteration integer, p_errors_too boolean
) returns setof agents.evaluation_case_results
language plpgsql stable rows 1 set search_path = '' set enable_seqscan = off as $$
declare
  v_source record;
  v_result agents.evaluation_case_results;
begin
  for v_source in select id, cases_version from agents.evaluation_runs where id = any (p_run_ids) order by id desc loop
    select * into v_result
    from agents.evaluation_case_results
    where (case_id, evaluation_run_id, iteration) >= (p_state.case_id, v_source.id, p_iteration)
    order by case_id, evaluation_run_id, iteration
    limit 1;
    if (v_result.case_id, v_result.evaluation_run_id, v_result.iteration) = (p_state.case_id, v_source.id, p_iteration)
      and (p_errors_too or v_result.output is not null)
      and (
        p_state.since_version <= v_source.cases_version
          or agents.case_question(p_state.input, p_state.conversation) = (
            select agents.case_question(input, conversation) from agents.case_as_run(p_state.case_id, v_source.cases_version)
          )
      )
    then
      return next v_result;
      return;
    end if;
  end loop;
end $$;

-- What a shard still has to score, with any recorded answers, up to about 8 MiB. `remaining` counts all that is left.
-- A shard is a range of slots or, in a run with a selection, of draws.
-- A new run has no statistics, so each lookup is written such that only the right index can serve it.
create function agents.pending_cases(p_run_id uuid, p_first_slot integer, p_last_slot integer) returns table (
  case_id uuid, iteration integer, user_defined_id text, "position" integer, weight float8, tags text[], case_hash uuid,
  input jsonb, expected jsonb, has_output boolean, output jsonb, tool_calls jsonb, steps jsonb, latency_ms float8,
  error text, remaining integer, checks jsonb, group_name text, draw integer, details jsonb, conversation jsonb
)
language plpgsql stable set search_path = '' set enable_seqscan = off set enable_bitmapscan = off set jit = off as $$
#variable_conflict use_column
declare
  v_run agents.evaluation_runs;
  v_earlier_ids uuid[];
begin
  select * into v_run from agents.evaluation_runs where id = p_run_id and status = 'running';
  v_earlier_ids := array_remove(v_run.rescored_run_id || v_run.resumed_run_ids, null);

  return query
  with slot_ranges (first_slot, last_slot, draw) as (
    select p_first_slot, p_last_slot, null::integer where v_run.selection is null
    union all
    select slot, slot, draw from agents.run_cases where run_id = p_run_id and draw between p_first_slot and p_last_slot
  ),
  pending as (
    select
      state.*, turn, draw, recorded.output, recorded.tool_calls, recorded.steps, recorded.latency_ms, recorded.error,
      recorded.details,
      sum(state.byte_size + coalesce(octet_length(state.conversation::text), 0) + coalesce(recorded.byte_size, 0))
        over (order by draw, slot, turn rows between unbounded preceding and 1 preceding) as bytes_before,
      count(*) over () as remaining
    from slot_ranges
    cross join lateral (
      select * from agents.case_states
      where evaluation_id = v_run.evaluation_id and slot between first_slot and last_slot
        and since_version <= v_run.cases_version and v_run.cases_version < until_version
      order by slot
    ) as state
    cross join generate_series(1, v_run.iterations) as turn
    left join lateral (
      select
        output, tool_calls, details -> 'steps' as steps, latency_ms, error, details - 'steps' as details,
        byte_size + coalesce(octet_length(details::text), 0) as byte_size
      from agents.outputs
      where output_set_id = v_run.output_set_id and user_defined_id = state.user_defined_id and iteration = turn
      union all
      select
        output, tool_calls, steps, latency_ms, error,
        coalesce(details, '{}') || jsonb_build_object(
          'usage', jsonb_build_object('input_tokens', input_tokens, 'output_tokens', output_tokens, 'cost', cost)
        ),
        byte_size
      from agents.earlier_answer(v_earlier_ids, state::agents.case_states, turn, v_run.rescored_run_id is not null)
      where v_earlier_ids <> '{}'
      limit 1
    ) as recorded on true
    where (
      select (case_id, evaluation_run_id, iteration) = (state.case_id, p_run_id, turn)
      from agents.evaluation_case_results
      where (case_id, evaluation_run_id, iteration) >= (state.case_id, p_run_id, turn)
      order by case_id, evaluation_run_id, iteration
      limit 1
    ) is not true
  )
  select
    case_id, turn, user_defined_id, position, weight::float8, tags,
    md5(concat(input, E'\n', expected, E'\n' || checks::text, E'\n' || conversation::text))::uuid,
    input, expected, output is not null, output, tool_calls, steps, latency_ms, error, remaining::integer,
    checks, group_name, draw, details, conversation
  from pending
  where coalesce(bytes_before, 0) < 8 * 1024 * 1024
  order by draw, slot, turn;
end $$;

-- Repeating a batch is harmless. The batch that brings the last result completes the run.
-- Returns false, and stores nothing, when the run has ended or is gone. Also false when this batch stops it early.
create function agents.store_results(p_run_id uuid, p_results jsonb) returns boolean
language plpgsql set search_path = '' as $$
declare
  v_run agents.evaluation_runs;
  v_stored integer;
  v_failed integer;
  v_early_verdict jsonb;
begin
  perform from agents.evaluation_runs where id = p_run_id and status = 'running' for key share;
  if not found then
    return false;
  end if;

  with inserted as (
    insert into agents.evaluation_case_results (
      evaluation_run_id, case_id, iteration, user_defined_id, position, weight, tags, case_hash, score, passed, error,
      criteria, output, tool_calls, steps, latency_ms, input_tokens, output_tokens, cost, byte_size, group_name,
      draw, details, scoring_usage
    )
    select
      p_run_id, case_id, iteration, user_defined_id, position, weight, tags, case_hash, score, passed, error,
      criteria, coalesce(output, p_results -> (ordinality::integer - 1) -> 'output'), -- A JSON null is an output too.
      tool_calls, steps, latency_ms, input_tokens, output_tokens, cost, byte_size, group_name,
      draw, details, scoring_usage
    from jsonb_populate_recordset(null::agents.evaluation_case_results, p_results) with ordinality
    on conflict (case_id, evaluation_run_id, iteration) do nothing
    returning has_failed
  )
  select count(*), count(*) filter (where has_failed) into v_stored, v_failed from inserted;

  update agents.evaluation_runs
  set result_count = result_count + v_stored, failed_result_count = failed_result_count + v_failed
  where id = p_run_id and status = 'running'
  returning * into strict v_run;

  if v_run.result_count = v_run.case_count * v_run.iterations then
    perform agents.finish_run(p_run_id, 'completed');
  elsif v_run.stop_early is not null then
    v_early_verdict := agents.early_verdict(v_run, v_run.result_count - v_stored);
    perform agents.finish_run(p_run_id, 'completed', p_early_verdict => v_early_verdict) where v_early_verdict is not null;
  end if;
  return v_early_verdict is null;
exception when no_data_found then
  return false; -- The run ended while the batch was being written, and this undoes the batch.
end $$;
