-- Outputs that were made elsewhere, joined to cases by user_defined_id.

create table agents.output_sets (
  id uuid primary key default agents.new_id(),
  evaluation_id uuid not null references agents.evaluations on delete cascade,
  name text not null,
  row_count integer not null,
  iterations integer not null,
  created_at timestamptz not null default now()
);
create index on agents.output_sets (evaluation_id, id);
comment on table agents.output_sets is 'Recorded outputs for an evaluation''s cases. A set never changes.';

create table agents.outputs (
  output_set_id uuid not null,
  user_defined_id text not null,
  iteration integer not null,
  output jsonb,
  tool_calls jsonb,
  latency_ms double precision,
  error text,
  byte_size integer not null generated always as (coalesce(octet_length(output::text), 0)) stored,
  details jsonb, -- The rest of the answer: messages, context, usage, steps, reasoning and warning.
  primary key (output_set_id, user_defined_id, iteration),
  check ((output is null) <> (error is null))
);
comment on table agents.outputs is 'One recorded output, or the error that came in its place.';

create trigger require_parents after insert on agents.outputs referencing new table as added
  for each statement execute function agents.require_parents('output_set_id', 'output_sets');
create trigger delete_outputs after delete on agents.output_sets
  for each row execute function agents.delete_children('outputs', 'output_set_id');

create trigger keep_outputs before update on agents.outputs
  for each statement execute function agents.refuse_change('An output set never changes. Upload a new one instead');

create function agents.details_problem(p_details jsonb) returns text
language sql immutable set search_path = '' as $$
  select agents.shape_problem('an output', jsonb_strip_nulls(p_details), '{
    "messages": "array?", "context": "array?", "usage": "object?", "steps": "array?", "reasoning": "string?",
    "warning": "string?"
  }');
$$;

create function agents.output_problem(p_row jsonb) returns text
language plpgsql immutable set search_path = '' as $$
declare
  v_keys constant text[] := '{user_defined_id, position, iteration, output, tool_calls, latency_ms, error}';
begin
  if jsonb_typeof(p_row) <> 'object' then
    return 'it must be an object';
  elsif p_row - v_keys <> '{}' and agents.details_problem(p_row - v_keys) is not null then
    return agents.details_problem(p_row - v_keys);
  elsif not p_row ? 'output' and p_row ->> 'error' is null then
    return 'it needs an output or an error';
  elsif length(p_row ->> 'user_defined_id') not between 1 and 500 then
    return 'user_defined_id must be text of 1 to 500 characters';
  elsif p_row ->> 'position' !~ '^[1-9][0-9]{0,6}$' then
    return 'position must be a whole number from 1';
  elsif p_row ->> 'iteration' !~ '^([1-9][0-9]?|100)$' then
    return 'iteration must be from 1 to the limit of 100';
  elsif p_row ->> 'latency_ms' is not null and not agents.is_number_between(p_row -> 'latency_ms', 0, 1e12) then
    return 'latency_ms must be a number from 0';
  elsif jsonb_typeof(p_row -> 'tool_calls') not in ('array', 'null')
    or p_row @? '$.tool_calls[*] ? (@.type() != "null" && !(@.name.type() == "string"))' then
    return 'tool_calls must be a list of {name, args}';
  elsif pg_column_size(p_row) > 800 then -- A smaller row cannot reach a limit.
    return coalesce(
      agents.value_problem('output', p_row -> 'output'), agents.value_problem('tool_calls', p_row -> 'tool_calls')
    );
  end if;
  return null;
end $$;

create view agents.uploaded_outputs with (security_invoker = true) as
select
  upload_id, position, body,
  body ->> 'user_defined_id' as user_defined_id,
  case when body ->> 'user_defined_id' is null
    then coalesce((body ->> 'position')::integer, position) end as case_place,
  coalesce((body ->> 'iteration')::integer, 1) as iteration
from agents.upload_rows;

create function agents.refuse_repeated_outputs(p_upload_id uuid) returns void
language sql set search_path = '' as $$
  select agents.require_no_problem((
    select format('Outputs %s and %s are for the same case', min(position), max(position))
    from agents.uploaded_outputs
    where upload_id = p_upload_id
    group by user_defined_id, case_place, iteration
    having count(*) > 1
    order by min(position)
    limit 1
  ));
$$;

create function agents.check_output_places(p_upload_id uuid, p_case_count integer) returns void
language plpgsql set search_path = '' as $$
declare
  v_rows record;
begin
  perform agents.refuse_repeated_outputs(p_upload_id);
  select count(user_defined_id) as named, count(distinct case_place) as placed, max(case_place) as last_place into v_rows
  from agents.uploaded_outputs
  where upload_id = p_upload_id;
  perform agents.require(v_rows.named = 0, 'Give every output an id, or none');
  perform agents.require(
    v_rows.placed = p_case_count and v_rows.last_place = p_case_count,
    format(
      'Outputs without ids join by position, but there are %s and %s',
      agents.counted(v_rows.placed, 'output'), agents.counted(p_case_count, 'case')
    )
  );
end $$;

-- Outputs with ids are read once here. A repeated id is left for the primary key to find.
create function agents.checked_outputs(
  p_upload_id uuid, p_case_count integer, out row_count integer, out iterations integer, out are_placed boolean
)
language plpgsql set search_path = '' as $$
declare
  v_first_bad integer;
begin
  row_count := (agents.upload_for_caller(p_upload_id)).row_count;
  perform agents.require(row_count > 0, 'There are no outputs');

  select
    min(position) filter (where problem is not null),
    coalesce(max((body ->> 'iteration')::integer) filter (where problem is null), 1),
    coalesce(bool_or(body ->> 'user_defined_id' is null), false)
  into v_first_bad, iterations, are_placed
  from (
    select position, body, agents.output_problem(body) as problem
    from agents.upload_rows
    where upload_id = p_upload_id
      and not (agents.is_plain_row(body, 'output', '{user_defined_id, output}') and body ? 'user_defined_id')
    offset 0 -- So that each row's problem is looked for once.
  ) as unusual;

  perform agents.require_no_problem(format('Output %s: %s', position, agents.output_problem(body)))
  from agents.upload_rows
  where v_first_bad is not null and upload_id = p_upload_id and position = v_first_bad;
  perform agents.check_output_places(p_upload_id, p_case_count) where are_placed;
end $$;

create function public.fn_create_output_set(
  p_evaluation_id uuid, p_name text, p_outputs jsonb default null, p_upload_id uuid default null
) returns jsonb
language plpgsql security definer set search_path = '' set work_mem = '64MB' set statement_timeout = '10min' as $$
declare
  v_evaluation agents.evaluations := agents.lock_evaluation(p_evaluation_id);
  v_upload_id uuid := coalesce(p_upload_id, public.fn_upload_rows(p_outputs));
  v_outputs record := agents.checked_outputs(v_upload_id, v_evaluation.case_count);
  v_set agents.output_sets;
begin
  insert into agents.output_sets (evaluation_id, name, row_count, iterations)
  values (p_evaluation_id, agents.valid_name(p_name), v_outputs.row_count, v_outputs.iterations)
  returning * into v_set;

  insert into agents.outputs (output_set_id, user_defined_id, iteration, output, tool_calls, latency_ms, error, details)
  select
    v_set.id, coalesce(given.user_defined_id, placed.user_defined_id), iteration,
    case when body ->> 'error' is null then body -> 'output' end,
    nullif(body -> 'tool_calls', 'null'), (body ->> 'latency_ms')::float8, body ->> 'error',
    nullif(body - '{user_defined_id, position, iteration, output, tool_calls, latency_ms, error}'::text[], '{}')
  from (select * from agents.uploaded_outputs where upload_id = v_upload_id) as given
  full join (
    select user_defined_id, row_number() over (order by position) as place
    from agents.evaluation_cases
    where evaluation_id = p_evaluation_id and not is_removed and v_outputs.are_placed
  ) as placed on placed.place = given.case_place;

  delete from agents.uploads where id = v_upload_id;
  return to_jsonb(v_set);
exception when unique_violation then
  perform agents.refuse_repeated_outputs(v_upload_id);
  raise;
end $$;
comment on function public.fn_create_output_set is 'Stores outputs, given as a list or as an upload, as a new set.';

create function public.fn_list_output_sets(
  p_evaluation_id uuid, p_cursor text default null, p_limit integer default 100
) returns jsonb
language sql stable security definer set search_path = '' as $$
  select agents.evaluation_for_caller(p_evaluation_id);
  select agents.page(
    array(
      select (id, to_jsonb(output_set))::agents.page_row
      from agents.output_sets as output_set
      where evaluation_id = p_evaluation_id and id < agents.older_than(p_cursor)
      order by id desc
      limit agents.rows_to_fetch(p_limit)
    ),
    p_limit,
    (select count(*) from agents.output_sets where evaluation_id = p_evaluation_id)
  );
$$;
comment on function public.fn_list_output_sets is 'An evaluation''s output sets, newest first.';

alter table agents.output_sets enable row level security;
create policy "with the evaluation" on agents.output_sets
  for select to authenticated using (evaluation_id in (select id from agents.evaluations));

alter table agents.outputs enable row level security;
create policy "with the set" on agents.outputs
  for select to authenticated using (output_set_id in (select id from agents.output_sets));
