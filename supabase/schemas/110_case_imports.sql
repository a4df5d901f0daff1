-- Turning an upload into one new cases version.

create function agents.case_problem(p_case jsonb) returns text
language plpgsql immutable set search_path = '' as $$
declare
  v_keys constant text[] := '{user_defined_id, input, expected, weight, tags, checks, group, turns, simulated_user}';
  v_given jsonb;
begin
  if jsonb_typeof(p_case) is distinct from 'object' then
    return 'a case must be an object';
  elsif p_case - v_keys <> '{}' then
    return format('"%s" is not one of %s', agents.unknown_key(p_case, v_keys), array_to_string(v_keys, ', '));
  elsif agents.conversation_of(p_case) is null and not p_case ? 'input' then
    return 'input is required';
  elsif agents.conversation_of(p_case) is not null and agents.conversation_problem(p_case) is not null then
    return agents.conversation_problem(p_case);
  end if;

  v_given := jsonb_strip_nulls(p_case - '{input, expected}'::text[]);
  if jsonb_typeof(v_given -> 'user_defined_id') not in ('string', 'number')
    or length(v_given ->> 'user_defined_id') not between 1 and 500 then
    return 'user_defined_id must be text of 1 to 500 characters';
  elsif v_given ? 'weight' and not agents.is_number_between(v_given -> 'weight', 1e-9, 1e9) then
    return 'weight must be a number above 0, from 1e-9 to 1e9';
  elsif jsonb_typeof(v_given -> 'tags') <> 'array' or v_given @? 'strict $.tags[*] ? (@.type() != "string")' then
    return 'tags must be a list of text';
  elsif jsonb_typeof(v_given -> 'group') not in ('string', 'number') or length(v_given ->> 'group') not between 1 and 500 then
    return 'group must be text of 1 to 500 characters';
  elsif v_given ? 'checks' and agents.case_checks_problem(p_case -> 'checks') is not null then
    return agents.case_checks_problem(p_case -> 'checks');
  elsif pg_column_size(p_case) > 800 then -- A smaller case cannot reach a limit.
    return coalesce(
      agents.value_problem('input', p_case -> 'input'), agents.value_problem('expected', p_case -> 'expected')
    );
  end if;
  return null;
end $$;

-- Cases that share an input and have no id are told apart by their expected values, and only then by their order.
create view agents.uploaded_cases with (security_invoker = true) as
with unnamed as (
  select
    upload_id, position, body,
    agents.derived_case_id(agents.case_question(agents.case_input(body), agents.conversation_of(body))) as input_id
  from agents.upload_rows
  where body ->> 'user_defined_id' is null
),
named as (
  select upload_id, position, body, body ->> 'user_defined_id' as user_defined_id
  from agents.upload_rows
  where body ->> 'user_defined_id' is not null
  union all
  (
    select upload_id, position, body, case
      when count(*) over (partition by upload_id, input_id) = 1 then input_id
      else concat_ws(
        '-',
        input_id,
        left(md5(concat(body -> 'expected')), 8),
        nullif(row_number() over (partition by upload_id, input_id, body -> 'expected' order by position), 1)
      )
    end
    from unnamed
    order by position
  )
)
select
  upload_id, position, user_defined_id,
  agents.case_input(body) as input,
  nullif(body -> 'expected', 'null') as expected,
  coalesce((body ->> 'weight')::numeric, 1) as weight,
  case when body -> 'tags' <> 'null' then array(select jsonb_array_elements_text(body -> 'tags')) else '{}' end as tags,
  nullif(nullif(body -> 'checks', 'null'), '[]') as checks,
  body ->> 'group' as group_name,
  agents.conversation_of(body) as conversation
from named;

create function agents.check_uploaded_cases(p_upload_id uuid) returns void
language plpgsql set search_path = '' as $$
declare
  v_problem text;
begin
  perform agents.require_within_case_limit((agents.upload_for_caller(p_upload_id)).row_count);

  select format('Case %s: %s', position, agents.case_problem(body)) into v_problem
  from agents.upload_rows
  where upload_id = p_upload_id
    and not agents.is_plain_row(body, 'input', '{user_defined_id, input, expected}')
    and agents.case_problem(body) is not null
  order by position
  limit 1;
  perform agents.require_no_problem(v_problem);
end $$;

create function agents.refuse_repeated_case_ids(p_upload_id uuid) returns void
language sql set search_path = '' as $$
  select agents.require_no_problem((
    select format('Cases %s and %s have the same id, "%s"', min(position), max(position), user_defined_id)
    from agents.uploaded_cases
    where upload_id = p_upload_id
    group by user_defined_id
    having count(*) > 1
    limit 1
  ));
$$;

-- A first import has nothing to compare with, and the unique index finds a repeated id.
create function agents.insert_first_cases(p_evaluation_id uuid, p_upload_id uuid, p_version integer) returns void
language plpgsql set search_path = '' as $$
declare
  v_added integer;
begin
  insert into agents.evaluation_cases (
    evaluation_id, user_defined_id, input, expected, weight, tags, checks, group_name, conversation,
    slot, position, since_version
  )
  select
    p_evaluation_id, user_defined_id, input, expected, weight, tags, checks, group_name, conversation,
    position, position, p_version
  from agents.uploaded_cases
  where upload_id = p_upload_id;
  get diagnostics v_added = row_count;
  perform agents.record_cases_version(p_evaluation_id, v_added, 0, 0) where v_added > 0;
exception when unique_violation then
  perform agents.refuse_repeated_case_ids(p_upload_id);
  raise;
end $$;

create function agents.merge_cases(p_evaluation_id uuid, p_upload_id uuid, p_version integer, p_replace boolean) returns void
language plpgsql set search_path = '' as $$
declare
  v_last_slot integer := agents.last_slot(p_evaluation_id);
  v_positions_before integer := case when p_replace then 0 else agents.last_position(p_evaluation_id) end;
  v_count record;
begin
  perform agents.refuse_repeated_case_ids(p_upload_id);

  -- A full join is never a nested loop, which stale statistics could otherwise make quadratic.
  with compared as (
    select incoming.*, stored.id, case
      when stored.id is null then 'new'
      when incoming.position is null then case when p_replace and not stored.is_removed then 'removed' end
      when stored.is_removed then 'restored'
      when (incoming.input, incoming.expected, incoming.weight, incoming.tags, incoming.checks, incoming.group_name)
        is distinct from (stored.input, stored.expected, stored.weight, stored.tags, stored.checks, stored.group_name)
        or incoming.conversation is distinct from stored.conversation
        then 'changed'
      when p_replace and incoming.position <> stored.position then 'moved'
    end as change
    from (select * from agents.uploaded_cases where upload_id = p_upload_id) as incoming
    full join (select * from agents.evaluation_cases where evaluation_id = p_evaluation_id) as stored
      on stored.user_defined_id = incoming.user_defined_id
  ),
  changes as (select * from compared where change is not null),
  inserted as (
    insert into agents.evaluation_cases (
      evaluation_id, user_defined_id, input, expected, weight, tags, checks, group_name, conversation,
      slot, position, since_version
    )
    select
      p_evaluation_id, user_defined_id, input, expected, weight, tags, checks, group_name, conversation,
      v_last_slot + row_number() over (order by position), v_positions_before + position, p_version
    from changes
    where change = 'new'
  ),
  updated as (
    update agents.evaluation_cases as stored
    set
      input = changes.input, expected = changes.expected, weight = changes.weight, tags = changes.tags,
      checks = changes.checks, group_name = changes.group_name, conversation = changes.conversation,
      position = case when p_replace or is_removed then v_positions_before + changes.position else stored.position end,
      is_removed = false,
      since_version = case when change = 'moved' then since_version else p_version end
    from changes
    where stored.id = changes.id and change in ('restored', 'changed', 'moved')
  ),
  removed as (
    update agents.evaluation_cases as stored
    set is_removed = true, since_version = p_version
    from changes
    where stored.id = changes.id and change = 'removed'
  )
  select
    count(*) filter (where change in ('new', 'restored'))::integer as added,
    count(*) filter (where change = 'changed')::integer as changed,
    count(*) filter (where change = 'removed')::integer as removed
  into v_count
  from changes;

  if v_count.added + v_count.changed + v_count.removed > 0 then
    perform agents.record_cases_version(p_evaluation_id, v_count.added, v_count.changed, v_count.removed);
  end if;
end $$;

-- With p_replace the upload is the whole suite. Without, other cases stay, and new ones go at the end.
create function agents.import_cases(p_evaluation_id uuid, p_upload_id uuid, p_replace boolean) returns void
language plpgsql set search_path = '' set work_mem = '64MB' as $$
declare
  v_version integer := (agents.lock_evaluation(p_evaluation_id)).cases_version + 1;
begin
  perform agents.check_uploaded_cases(p_upload_id);
  if agents.last_slot(p_evaluation_id) = 0 then
    perform agents.insert_first_cases(p_evaluation_id, p_upload_id, v_version);
  else
    perform agents.merge_cases(p_evaluation_id, p_upload_id, v_version, p_replace);
  end if;
  delete from agents.uploads where id = p_upload_id;
end $$;

create function public.fn_import_evaluation_cases(
  p_evaluation_id uuid, p_upload_id uuid, p_replace boolean default true
) returns jsonb
language sql security definer set search_path = '' set statement_timeout = '10min' as $$
  select agents.import_cases(p_evaluation_id, p_upload_id, coalesce(p_replace, true));
  select jsonb_build_object('cases_version', cases_version, 'case_count', case_count)
  from agents.evaluations
  where id = p_evaluation_id;
$$;
comment on function public.fn_import_evaluation_cases is
  'Makes an upload the evaluation''s cases, or merges it into them by id. Unchanged cases make no version.';
