-- Generated from supabase/schemas, which is the place to read and edit it.

drop function agents.pending_cases(uuid,integer,integer);

drop function agents.queue_task(text,jsonb,uuid,integer);

drop function public.fn_import_suite(text,uuid,jsonb,jsonb,uuid,text,uuid,jsonb);

drop function agents.find_or_create_evaluation(text,uuid);

drop function agents.shown_result(agents.comparable_results);

drop function agents.changes_by_part(uuid,uuid,text[]);

drop function agents.score_change(text,double precision,double precision);

drop function agents.case_pairs(uuid,uuid);

drop function agents.comparable_cases(uuid);

drop function agents.state_json(agents.case_states);

drop function agents.case_as_run(uuid,integer);

drop function public.fn_rescore_run(uuid);

drop function public.fn_queue_evaluation_run(uuid,uuid,uuid,integer,integer);

drop function agents.finish_run(uuid,text,text);

drop function agents.unmatched_outputs_warning(agents.evaluation_runs);

drop function agents.run_parts(uuid);

drop function agents.part_means(uuid,text[]);

drop view agents.comparable_results;

drop trigger keep_pins on agents.evaluation_runs;

drop function agents.check_uploaded_outputs(uuid,integer);

drop view agents.uploaded_cases;

drop trigger version_changed_case on agents.evaluation_cases;

drop view agents.case_states;

drop function agents.pinned_target(uuid,uuid,uuid);

drop function agents.pinned_model(uuid,uuid);

drop procedure agents.expose(regproc[]);

CREATE OR REPLACE FUNCTION agents.new_id()
 RETURNS uuid
 LANGUAGE sql
AS $function$
  select encode(
    overlay(uuid_send(gen_random_uuid()) placing int8send(
      overlay((date_part('epoch', clock_timestamp()) * 4096000)::bigint::bit(60) placing b'0111' from 49 for 0)::bigint
    ) from 1),
    'hex'
  )::uuid;
$function$;

CREATE OR REPLACE FUNCTION agents.require(p_condition boolean, p_message text)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  if p_condition is not true then
    raise invalid_parameter_value using message = p_message;
  end if;
end $function$;

CREATE OR REPLACE FUNCTION agents.require_found(p_found boolean, p_kind text, p_id text)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  if p_found is not true then
    raise no_data_found using message = format('There is no %s %s', p_kind, coalesce(p_id, 'null'));
  end if;
end $function$;

CREATE OR REPLACE FUNCTION agents.require_allowed(p_allowed boolean, p_action text)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  if p_allowed is not true then
    raise insufficient_privilege using message = 'You are not allowed to ' || p_action;
  end if;
end $function$;

CREATE OR REPLACE FUNCTION agents.refuse_change()
 RETURNS trigger
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  raise invalid_parameter_value using message = tg_argv[0];
end $function$;

CREATE OR REPLACE FUNCTION agents.require_parents()
 RETURNS trigger
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_missing_id uuid;
begin
  execute format(
    'select id from (select distinct %I as id from added) as child
     where (select true from agents.%I where id = child.id for key share) is null',
    tg_argv[0], tg_argv[1]
  ) into v_missing_id;
  if v_missing_id is not null then
    raise foreign_key_violation using message = format('%s has no row %s', tg_argv[1], v_missing_id);
  end if;
  return null;
end $function$;

CREATE OR REPLACE FUNCTION agents.delete_children()
 RETURNS trigger
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  execute format('delete from agents.%I where %I = $1', tg_argv[0], tg_argv[1]) using old.id;
  return null;
end $function$;

CREATE OR REPLACE FUNCTION agents.valid_name(p_name text)
 RETURNS text
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require(length(btrim(p_name)) between 1 and 500, 'A name must have 1 to 500 characters');
  select btrim(p_name);
$function$;

CREATE OR REPLACE FUNCTION agents.unknown_key(p_object jsonb, p_known text[])
 RETURNS text
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select min(key) from jsonb_object_keys(p_object - p_known) as key;
$function$;

CREATE OR REPLACE FUNCTION agents.is_number_between(p_value jsonb, p_low numeric, p_high numeric)
 RETURNS boolean
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select case when jsonb_typeof(p_value) = 'number' then p_value::numeric between p_low and p_high else false end;
$function$;

CREATE OR REPLACE FUNCTION agents.rows_to_fetch(p_limit integer)
 RETURNS integer
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require(p_limit between 1 and 5000, 'p_limit must be from 1 to 5000');
  select p_limit + 1;
$function$;

CREATE OR REPLACE FUNCTION agents.page(p_rows agents.page_row[], p_limit integer, p_total bigint)
 RETURNS jsonb
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select jsonb_build_object(
    'items', coalesce(jsonb_agg(item order by place), '[]'),
    'total', p_total,
    'next_cursor', case when count(*) < cardinality(p_rows) then p_rows[count(*)].cursor end
  )
  from unnest(p_rows[1:p_limit]) with ordinality as listed (cursor, item, place)
  where item is not null;
$function$;

CREATE OR REPLACE FUNCTION agents.cursor_part(p_cursor text, p_part integer, p_start anyelement)
 RETURNS anyelement
 LANGUAGE plpgsql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_part alias for $0;
begin
  v_part := split_part(p_cursor, ':', p_part);
  return coalesce(v_part, p_start);
exception when data_exception then
  raise invalid_parameter_value using message = 'p_cursor must be a next_cursor that this list returned';
end $function$;

CREATE OR REPLACE FUNCTION agents.older_than(p_cursor text)
 RETURNS uuid
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.cursor_part(p_cursor, 1, 'ffffffff-ffff-ffff-ffff-ffffffffffff'::uuid);
$function$;

CREATE OR REPLACE FUNCTION agents.check_options()
 RETURNS jsonb
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select '{
    "expected": [
      "all_or_nothing",
      "extract",
      "correct_answer_key"
    ],
    "matches": [
      "exact",
      "contains",
      "contains_any",
      "startswith",
      "endswith",
      "match",
      "similar",
      "threshold",
      "schema",
      "tools",
      "tool_order",
      "no_tools",
      "not",
      "whole_words",
      "case_sensitive",
      "extract",
      "correct_answer_key"
    ],
    "exact_match": [
      "extract",
      "correct_answer_key"
    ],
    "answer": [
      "method",
      "extract",
      "correct_answer_key"
    ],
    "number": [
      "tolerance",
      "relative_tolerance",
      "pick",
      "decimal_sign",
      "extract",
      "correct_answer_key"
    ],
    "contains_json": [
      "extract",
      "correct_answer_key"
    ],
    "json_multi_field_match": [
      "fields*",
      "extract",
      "correct_answer_key"
    ],
    "json_diff": [
      "compare_schema_only",
      "predict_keys",
      "case_insensitive_keys",
      "extract",
      "correct_answer_key"
    ],
    "fields": [
      "mode*",
      "evaluation_instructions",
      "rules",
      "prompts",
      "extract",
      "correct_answer_key"
    ],
    "judge": [
      "prompt",
      "scale",
      "model",
      "examples",
      "min_grade",
      "max_grade",
      "extract",
      "correct_answer_key"
    ],
    "faithfulness": [
      "model",
      "extract",
      "correct_answer_key"
    ],
    "retrieval": [
      "metric",
      "k",
      "relevant",
      "extract",
      "correct_answer_key"
    ],
    "budget": [
      "latency_ms",
      "tokens",
      "cost",
      "tool_calls",
      "min_latency_ms",
      "min_tokens",
      "extract",
      "correct_answer_key"
    ],
    "consistency": [
      "answers",
      "min_similarity",
      "extract",
      "correct_answer_key"
    ],
    "script": [
      "source*",
      "extract",
      "correct_answer_key"
    ],
    "function": [
      "name*",
      "parameters",
      "extract",
      "correct_answer_key"
    ],
    "json_field_match": [
      "json_field*",
      "extract",
      "correct_answer_key"
    ]
  }'::jsonb;
$function$;

CREATE OR REPLACE FUNCTION agents.value_problem(p_name text, p_value jsonb)
 RETURNS text
 LANGUAGE sql
 IMMUTABLE
AS $function$
  select case
    when octet_length(p_value #>> '{}') > 4 * 1024 * 1024
      then p_name || ' is larger than the limit of 4 MiB a value'
    when p_value @? 'strict $.**{100} ? (@.type() == "object" || @.type() == "array")'
      then p_name || ' is nested deeper than the limit of 100 levels'
  end;
$function$;

CREATE OR REPLACE FUNCTION agents.shape_problem(p_what text, p_value jsonb, p_shape jsonb)
 RETURNS text
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select case when jsonb_typeof(p_value) is distinct from 'object' then p_what || ' must be an object' else coalesce(
    p_what || ' has no key "' || agents.unknown_key(p_value, array(select jsonb_object_keys(p_shape))) || '"',
    (
      select min(format('%s needs "%s" as a JSON %s', p_what, key, rtrim(kind, '?')))
      from jsonb_each_text(p_shape) as shape (key, kind)
      where coalesce(rtrim(kind, '?') not in (jsonb_typeof(p_value -> key), 'any'), kind not like '%?')
    ),
    agents.value_problem(p_what, p_value)
  ) end;
$function$;

CREATE OR REPLACE FUNCTION agents.require_no_problem(p_problem text)
 RETURNS void
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require(p_problem is null, upper(left(p_problem, 1)) || substr(p_problem, 2));
$function$;

CREATE OR REPLACE FUNCTION agents.keep_digits(p_value jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 IMMUTABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  if p_value::text !~ '[0-9][0-9.]{15}' then
    return p_value;
  end if;
  return case jsonb_typeof(p_value)
    when 'object' then (select jsonb_object_agg(key, agents.keep_digits(value)) from jsonb_each(p_value))
    when 'array' then (select jsonb_agg(agents.keep_digits(value)) from jsonb_array_elements(p_value))
    when 'number' then case
      when abs(p_value::numeric) not between 1e-300 and 9007199254740991 then to_jsonb(p_value::text)
      when p_value::float8::text::numeric <> p_value::numeric then to_jsonb(p_value::text)
      else p_value
    end
    else p_value
  end;
end $function$;

CREATE OR REPLACE FUNCTION agents.is_long(VARIADIC p_values jsonb[])
 RETURNS boolean
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select exists (select from unnest(p_values) as value where octet_length(value::text) > 4000);
$function$;

CREATE OR REPLACE FUNCTION agents.preview(p_value jsonb)
 RETURNS jsonb
 LANGUAGE sql
 IMMUTABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select case
    when octet_length(p_value::text) > 4000 then to_jsonb(left(p_value #>> '{}', 500) || '…')
    else agents.keep_digits(p_value)
  end;
$function$;

CREATE OR REPLACE FUNCTION agents.counted(p_count bigint, p_noun text)
 RETURNS text
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select format('%s %s%s', to_char(p_count, 'FM999,999,990'), p_noun, case when p_count <> 1 then 's' end);
$function$;

CREATE OR REPLACE FUNCTION agents.caller_token_id()
 RETURNS uuid
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select nullif(current_setting('lenser.token_id', true), '')::uuid;
$function$;

CREATE OR REPLACE FUNCTION agents.caller_id()
 RETURNS uuid
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select coalesce(agents.caller_token_id(), auth.uid());
$function$;

CREATE OR REPLACE FUNCTION agents.require_person(p_action text)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  if agents.caller_token_id() is not null then
    raise insufficient_privilege using message = 'An API token may not ' || p_action;
  end if;
end $function$;

CREATE OR REPLACE FUNCTION agents.caller_is_trusted()
 RETURNS boolean
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select (caller = 'service_role' or pg_has_role(caller, current_user, 'member')) and agents.caller_token_id() is null
  from coalesce(nullif(current_setting('role'), 'none'), session_user) as caller;
$function$;

CREATE OR REPLACE FUNCTION agents.role_of(p_lenser_id uuid, p_ai_lenser_id uuid)
 RETURNS text
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select role
  from agents.ownerships
  where ai_lenser_id = p_ai_lenser_id and owner_lenser_id = p_lenser_id and revoked_at is null
  union all
  select 'co_owner'
  from agents.api_tokens
  where ai_lenser_id = p_ai_lenser_id and id = p_lenser_id and revoked_at is null;
$function$;

CREATE OR REPLACE FUNCTION agents.may_use(p_lenser_id uuid, p_owner_id uuid, p_ai_lenser_id uuid)
 RETURNS boolean
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select case
    when p_ai_lenser_id is null then p_lenser_id = p_owner_id
    else agents.role_of(p_lenser_id, p_ai_lenser_id) in ('owner', 'co_owner')
  end is true;
$function$;

CREATE OR REPLACE FUNCTION agents.caller_may_use(p_owner_id uuid, p_ai_lenser_id uuid)
 RETURNS boolean
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.may_use(agents.caller_id(), p_owner_id, p_ai_lenser_id) or agents.caller_is_trusted();
$function$;

CREATE OR REPLACE FUNCTION agents.caller_is(p_lenser_id uuid)
 RETURNS boolean
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select (agents.caller_id() = p_lenser_id) is true or agents.caller_is_trusted();
$function$;

CREATE OR REPLACE FUNCTION agents.caller_is_member(p_ai_lenser_id uuid)
 RETURNS boolean
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.role_of(agents.caller_id(), p_ai_lenser_id) is not null or agents.caller_is_trusted();
$function$;

CREATE OR REPLACE FUNCTION agents.require_manager(p_ai_lenser_id uuid)
 RETURNS void
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_found(
    exists (select from agents.ai_lensers where id = p_ai_lenser_id), 'workspace', p_ai_lenser_id::text
  );
  select agents.require_allowed(agents.caller_may_use(null, p_ai_lenser_id), 'manage this workspace');
$function$;

CREATE OR REPLACE FUNCTION agents.ensure_profile(p_lenser_id uuid)
 RETURNS uuid
 LANGUAGE sql
 STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_found(
    p_lenser_id = agents.caller_token_id() or exists (select from auth.users where id = p_lenser_id),
    'user', p_lenser_id::text
  );
  insert into agents.profiles (id) values (p_lenser_id) on conflict do nothing;
  select p_lenser_id;
$function$;

CREATE OR REPLACE FUNCTION agents.first_owner(p_ai_lenser_id uuid)
 RETURNS uuid
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select owner_lenser_id
  from agents.ownerships
  where ai_lenser_id = p_ai_lenser_id and role = 'owner' and revoked_at is null
  order by granted_at
  limit 1;
$function$;

CREATE OR REPLACE FUNCTION agents.accept_invitation(p_ai_lenser_id uuid)
 RETURNS void
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  update agents.ownerships
  set accepted_at = now()
  where ai_lenser_id = p_ai_lenser_id and owner_lenser_id = agents.caller_id() and revoked_at is null
    and accepted_at is null;
$function$;

CREATE OR REPLACE FUNCTION agents.new_owner(p_ai_lenser_id uuid, p_owner_lenser_id uuid DEFAULT NULL::uuid)
 RETURNS uuid
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_owner_id uuid := coalesce(p_owner_lenser_id, agents.caller_id());
begin
  perform agents.require_allowed(v_owner_id = agents.caller_id() or agents.caller_is_trusted(), 'act for another user');
  if p_ai_lenser_id is not null then
    perform agents.require_manager(p_ai_lenser_id);
    perform agents.accept_invitation(p_ai_lenser_id);
  end if;
  v_owner_id := coalesce(
    v_owner_id,
    agents.first_owner(p_ai_lenser_id),
    (select (array_agg(id))[1] from (select id from auth.users limit 2) as users having count(*) = 1)
  );
  perform agents.require(v_owner_id is not null, 'No user is signed in: name the owner or the workspace');
  return agents.ensure_profile(v_owner_id);
end $function$;

CREATE OR REPLACE FUNCTION agents.email_of(p_lenser_id uuid)
 RETURNS text
 LANGUAGE sql
 STABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select email::text from auth.users where id = p_lenser_id
  union all
  select name || ' (API token)' from agents.api_tokens where id = p_lenser_id;
$function$;

create policy nobody on agents.api_tokens as permissive for select to authenticated using (false);

CREATE OR REPLACE FUNCTION agents.workspace_json(p_workspace agents.ai_lensers)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select to_jsonb(p_workspace) || jsonb_build_object(
    'role', agents.role_of(agents.caller_id(), p_workspace.id),
    'is_invitation', exists (
      select from agents.ownerships
      where ai_lenser_id = p_workspace.id and owner_lenser_id = agents.caller_id() and accepted_at is null
    )
  );
$function$;

CREATE OR REPLACE FUNCTION agents.member_json(p_ownership agents.ownerships)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select to_jsonb(p_ownership) || jsonb_build_object('email', agents.email_of(p_ownership.owner_lenser_id));
$function$;

CREATE OR REPLACE FUNCTION public.fn_create_workspace(p_name text, p_owner_lenser_id uuid DEFAULT NULL::uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_owner_id uuid := agents.new_owner(null, p_owner_lenser_id);
  v_workspace agents.ai_lensers;
begin
  perform agents.require_person('make a workspace');
  insert into agents.ai_lensers (name) values (agents.valid_name(p_name)) returning * into v_workspace;
  insert into agents.ownerships (ai_lenser_id, owner_lenser_id, role, accepted_at)
  values (v_workspace.id, v_owner_id, 'owner', now());
  return agents.workspace_json(v_workspace);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_rename_workspace(p_ai_lenser_id uuid, p_name text)
 RETURNS jsonb
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_person('rename its workspace');
  select agents.require_manager(p_ai_lenser_id);
  update agents.ai_lensers as workspace
  set name = agents.valid_name(p_name)
  where id = p_ai_lenser_id
  returning agents.workspace_json(workspace);
$function$;

CREATE OR REPLACE FUNCTION public.fn_list_workspaces(p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with visible as (select workspace, id from agents.ai_lensers as workspace where agents.caller_is_member(id))
  select agents.page(
    array(
      select (id, agents.workspace_json(workspace))::agents.page_row
      from visible
      where id < agents.older_than(p_cursor)
      order by id desc
      limit agents.rows_to_fetch(p_limit)
    ),
    p_limit,
    (select count(*) from visible)
  );
$function$;

CREATE OR REPLACE FUNCTION public.fn_list_members(p_ai_lenser_id uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_person('see members');
  select agents.require_allowed(agents.caller_is_member(p_ai_lenser_id), 'see this workspace');
  with members as (
    select ownership, owner_lenser_id as id
    from agents.ownerships as ownership
    where ai_lenser_id = p_ai_lenser_id and revoked_at is null
  )
  select agents.page(
    array(
      select (id, agents.member_json(ownership))::agents.page_row
      from members
      where id < agents.older_than(p_cursor)
      order by id desc
      limit agents.rows_to_fetch(p_limit)
    ),
    p_limit,
    (select count(*) from members)
  );
$function$;

CREATE OR REPLACE FUNCTION agents.change_role(p_ai_lenser_id uuid, p_lenser_id uuid, p_role text)
 RETURNS jsonb
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_old_role text;
  v_ownership agents.ownerships;
begin
  perform from agents.ai_lensers where id = p_ai_lenser_id for no key update;
  v_old_role := agents.role_of(p_lenser_id, p_ai_lenser_id);
  if (p_role is null and p_lenser_id = agents.caller_id()) is not true then
    perform agents.require_manager(p_ai_lenser_id);
    perform agents.require_allowed(
      agents.caller_is_trusted()
        or agents.role_of(agents.caller_id(), p_ai_lenser_id) = 'owner'
        or (coalesce(v_old_role, 'operator') = 'operator' and coalesce(p_role, 'operator') = 'operator'),
      'change owners or co-owners: only an owner may'
    );
  end if;
  perform agents.require_found(coalesce(p_role, v_old_role) is not null, 'member', p_lenser_id::text);

  insert into agents.ownerships as stored (ai_lenser_id, owner_lenser_id, role)
  values (p_ai_lenser_id, agents.ensure_profile(p_lenser_id), coalesce(p_role, v_old_role))
  on conflict (ai_lenser_id, owner_lenser_id) do update
  set
    role = excluded.role,
    revoked_at = case when p_role is null then now() end,
    accepted_at = case when p_role is not null then stored.accepted_at end
  returning * into v_ownership;

  perform agents.require(
    exists (
      select from agents.ownerships where ai_lenser_id = p_ai_lenser_id and role = 'owner' and revoked_at is null
    ),
    'A workspace must keep one owner'
  );
  return agents.member_json(v_ownership);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_set_member(p_ai_lenser_id uuid, p_email text, p_role text)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_lenser_id uuid;
begin
  perform agents.require_person('manage members');
  perform agents.require_manager(p_ai_lenser_id);
  perform agents.require(p_role in ('owner', 'co_owner', 'operator'), 'p_role must be owner, co_owner or operator');
  select id into v_lenser_id from auth.users where lower(email) = lower(btrim(p_email));
  perform agents.require_found(found, 'user', p_email);
  return agents.change_role(p_ai_lenser_id, v_lenser_id, p_role);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_accept_invitation(p_ai_lenser_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_person('join a workspace');
  select agents.require_allowed(agents.caller_is_member(p_ai_lenser_id), 'join this workspace');
  select agents.accept_invitation(p_ai_lenser_id);
  select agents.workspace_json(workspace) from agents.ai_lensers as workspace where id = p_ai_lenser_id;
$function$;

CREATE OR REPLACE FUNCTION public.fn_remove_member(p_ai_lenser_id uuid, p_lenser_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_person('manage members');
  select agents.change_role(p_ai_lenser_id, p_lenser_id, null);
$function$;

CREATE OR REPLACE FUNCTION agents.token_json(p_token agents.api_tokens)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select to_jsonb(p_token) - 'secret_hash' || jsonb_build_object('email', agents.email_of(p_token.created_by));
$function$;

CREATE OR REPLACE FUNCTION agents.hash_of_secret(p_secret text)
 RETURNS bytea
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select sha256(convert_to(p_secret, 'UTF8'));
$function$;

CREATE OR REPLACE FUNCTION public.fn_create_token(p_ai_lenser_id uuid, p_name text)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_secret text := 'lenser_' || replace(gen_random_uuid()::text || gen_random_uuid(), '-', '');
  v_token agents.api_tokens;
begin
  perform agents.require_person('manage tokens');
  -- Waits for a change of members, which must either see this token or be seen here.
  perform from agents.ai_lensers where id = p_ai_lenser_id for share;
  perform agents.require_manager(p_ai_lenser_id);
  perform agents.accept_invitation(p_ai_lenser_id);

  insert into agents.profiles (id, is_token) values (agents.new_id(), true) returning id into v_token.id;
  insert into agents.api_tokens (id, ai_lenser_id, name, secret_hash, ending, created_by)
  values (
    v_token.id, p_ai_lenser_id, agents.valid_name(p_name), agents.hash_of_secret(v_secret), right(v_secret, 4),
    agents.caller_id()
  )
  returning * into v_token;
  return agents.token_json(v_token) || jsonb_build_object('secret', v_secret);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_list_tokens(p_ai_lenser_id uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_person('manage tokens');
  select agents.require_manager(p_ai_lenser_id);
  select agents.page(
    array(
      select (id, agents.token_json(token))::agents.page_row
      from agents.api_tokens as token
      where ai_lenser_id = p_ai_lenser_id and id < agents.older_than(p_cursor)
      order by id desc
      limit agents.rows_to_fetch(p_limit)
    ),
    p_limit,
    (select count(*) from agents.api_tokens where ai_lenser_id = p_ai_lenser_id)
  );
$function$;

CREATE OR REPLACE FUNCTION public.fn_revoke_token(p_token_id uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_token agents.api_tokens;
begin
  perform agents.require_person('manage tokens');
  select * into v_token from agents.api_tokens where id = p_token_id;
  perform agents.require_found(found, 'token', p_token_id::text);
  perform agents.require_manager(v_token.ai_lenser_id);
  update agents.api_tokens set revoked_at = coalesce(revoked_at, now()) where id = p_token_id returning * into v_token;
  return agents.token_json(v_token);
end $function$;

CREATE OR REPLACE FUNCTION agents.revoke_tokens_of_former_manager()
 RETURNS trigger
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  update agents.api_tokens
  set revoked_at = now()
  where ai_lenser_id = old.ai_lenser_id and created_by = old.owner_lenser_id and revoked_at is null
    and not agents.may_use(created_by, null, ai_lenser_id);
  return null;
end $function$;

CREATE TRIGGER revoke_tokens AFTER DELETE OR UPDATE ON agents.ownerships FOR EACH ROW EXECUTE FUNCTION agents.revoke_tokens_of_former_manager();

CREATE OR REPLACE FUNCTION agents.call_by_names(p_function pg_proc, p_args jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_arguments text;
  v_record text;
  v_reply jsonb;
begin
  perform agents.require_no_problem(
    p_function.proname || ' has no argument ' || agents.unknown_key(p_args, coalesce(p_function.proargnames, '{}'))
  );
  perform agents.require_no_problem(p_function.proname || ' needs the argument ' || min(name))
  from unnest(p_function.proargnames[1:p_function.pronargs - p_function.pronargdefaults]) as name
  where not p_args ? name;

  select
    string_agg(format('%1$I => given.%1$I', name), ', '),
    'jsonb_to_record($1) as given (' || string_agg(format('%I %s', name, type::regtype), ', ') || '),'
  into v_arguments, v_record
  from unnest(p_function.proargnames, p_function.proargtypes::oid[]) as argument (name, type)
  where p_args ? name;

  execute format(
    'select %s from %s public.%I(%s) as reply',
    case
      when p_function.proretset then 'coalesce(jsonb_agg(reply), ''[]'')'
      when p_function.prorettype = 'void'::regtype then 'null::jsonb'
      else 'to_jsonb(reply)'
    end,
    v_record, p_function.proname, v_arguments
  )
  into v_reply using p_args;
  return v_reply;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_call_with_token(p_token text, p_rpc text, p_args jsonb DEFAULT '{}'::jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_token agents.api_tokens;
  v_function pg_proc;
  v_reply jsonb;
begin
  select * into v_token from agents.api_tokens where secret_hash = agents.hash_of_secret(p_token);
  if not found or v_token.revoked_at is not null then
    raise insufficient_privilege using message = format(
      'This API token %s. Make one in the dashboard, under Members',
      case when found then 'was revoked' else 'is not known here' end
    );
  end if;
  select * into v_function from pg_proc where oid = to_regprocedure(agents.rpc_signatures() ->> p_rpc);
  perform agents.require_found(found, 'RPC', p_rpc);
  perform agents.require(jsonb_typeof(p_args) = 'object', 'p_args must be an object');
  if 'p_ai_lenser_id' = any (v_function.proargnames) and p_args ->> 'p_ai_lenser_id' is null then
    p_args := p_args || jsonb_build_object('p_ai_lenser_id', v_token.ai_lenser_id);
  end if;

  perform set_config('lenser.token_id', v_token.id::text, true);
  v_reply := agents.call_by_names(v_function, p_args);
  perform set_config('lenser.token_id', '', true);

  -- Last, seldom and without waiting, so that calls with one token do not queue behind each other.
  update agents.api_tokens
  set last_used_at = now()
  where id = (
    select id from agents.api_tokens
    where id = v_token.id and coalesce(last_used_at, '-infinity') < now() - interval '1 minute'
    for no key update skip locked
  );
  return v_reply;
end $function$;

CREATE OR REPLACE FUNCTION agents.is_plain_row(p_row jsonb, p_required_key text, p_keys text[])
 RETURNS boolean
 LANGUAGE sql
 STABLE
AS $function$
  select case when jsonb_typeof(p_row) = 'object' and pg_column_size(p_row) <= 800 then
    p_row ? p_required_key and p_row - p_keys = '{}' and (
      not p_row ? 'user_defined_id'
        or jsonb_typeof(p_row -> 'user_defined_id') = 'string' and octet_length(p_row ->> 'user_defined_id') between 1 and 500
    )
  else false end;
$function$;

CREATE OR REPLACE FUNCTION agents.upload_for_caller(p_upload_id uuid)
 RETURNS agents.uploads
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_upload agents.uploads;
begin
  select * into v_upload from agents.uploads where id = p_upload_id;
  perform agents.require_found(found, 'upload', p_upload_id::text);
  perform agents.require_allowed(agents.caller_is(v_upload.created_by), 'use this upload');
  return v_upload;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_upload_rows(p_rows jsonb, p_upload_id uuid DEFAULT NULL::uuid, p_rows_before integer DEFAULT 0)
 RETURNS uuid
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_upload_id uuid := p_upload_id;
begin
  perform agents.require(jsonb_typeof(p_rows) = 'array', 'The rows must be a JSON array');
  if v_upload_id is null then
    delete from agents.uploads where created_at < now() - interval '1 day';
    insert into agents.uploads (created_by) values (agents.caller_id()) returning id into v_upload_id;
  end if;
  perform agents.upload_for_caller(v_upload_id);

  update agents.uploads
  set row_count = row_count + jsonb_array_length(p_rows)
  where id = v_upload_id and row_count = p_rows_before;
  perform agents.require(found, 'p_rows_before must be the number of rows uploaded so far');

  insert into agents.upload_chunks
  select v_upload_id, p_rows_before, p_rows where jsonb_array_length(p_rows) > 0;
  return v_upload_id;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_discard_upload(p_upload_id uuid)
 RETURNS void
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.upload_for_caller(p_upload_id);
  delete from agents.uploads where id = p_upload_id;
$function$;

CREATE OR REPLACE FUNCTION agents.model_for_caller(p_model_id uuid)
 RETURNS agents.models
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_model agents.models;
begin
  select * into v_model from agents.models where id = p_model_id;
  perform agents.require_found(found, 'model', p_model_id::text);
  perform agents.require_allowed(
    agents.caller_may_use(v_model.owner_lenser_id, v_model.ai_lenser_id), 'use this model'
  );
  return v_model;
end $function$;

CREATE OR REPLACE FUNCTION agents.valid_model(p_model jsonb)
 RETURNS agents.models
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_model agents.models;
begin
  perform agents.require(jsonb_typeof(p_model) = 'object', 'A model must be an object');
  perform agents.require_no_problem(agents.shape_problem('a model', jsonb_strip_nulls(p_model), '{
    "name": "string", "label": "string?", "provider": "string?", "parameters": "object?",
    "input_price": "number?", "output_price": "number?", "api": "string?"
  }'));
  v_model := jsonb_populate_record(v_model, p_model);
  perform agents.require(least(v_model.input_price, v_model.output_price, 0) = 0, 'A price cannot be negative');
  perform agents.require(
    coalesce(v_model.api, 'chat') in ('chat', 'responses'), 'A model''s api must be "chat" or "responses"'
  );
  v_model.name := agents.valid_name(v_model.name);
  v_model.label := agents.valid_name(coalesce(v_model.label, v_model.name));
  v_model.provider := agents.valid_name(coalesce(v_model.provider, 'default'));
  v_model.parameters := coalesce(v_model.parameters, '{}');
  return v_model;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_update_model(p_model_id uuid, p_model jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_model agents.models := agents.model_for_caller(p_model_id);
  v_new agents.models := agents.valid_model(p_model);
begin
  update agents.models
  set (label, name, provider, parameters, input_price, output_price, api)
    = (v_new.label, v_new.name, v_new.provider, v_new.parameters, v_new.input_price, v_new.output_price, v_new.api)
  where id = p_model_id
  returning * into v_model;
  return to_jsonb(v_model);
exception when unique_violation then
  raise invalid_parameter_value using message = format('There is already a model "%s"', v_new.label);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_create_model(p_model jsonb, p_ai_lenser_id uuid DEFAULT NULL::uuid, p_replace boolean DEFAULT false)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_owner_id uuid := agents.new_owner(p_ai_lenser_id);
  v_new agents.models := agents.valid_model(p_model);
  v_id uuid;
begin
  insert into agents.models (owner_lenser_id, ai_lenser_id, label, name)
  values (v_owner_id, p_ai_lenser_id, v_new.label, v_new.name)
  on conflict (coalesce(ai_lenser_id, owner_lenser_id), label) do update set name = excluded.name where p_replace
  returning id into v_id;
  perform agents.require(found, format('There is already a model "%s"', v_new.label));
  return public.fn_update_model(v_id, p_model);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_list_models(p_ai_lenser_id uuid DEFAULT NULL::uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with visible as (
    select *
    from agents.models
    where (p_ai_lenser_id is null or ai_lenser_id = p_ai_lenser_id)
      and agents.caller_may_use(owner_lenser_id, ai_lenser_id)
  )
  select agents.page(
    array(
      select (id, to_jsonb(visible))::agents.page_row
      from visible
      where id < agents.older_than(p_cursor)
      order by id desc
      limit agents.rows_to_fetch(p_limit)
    ),
    p_limit,
    (select count(*) from visible)
  );
$function$;

CREATE OR REPLACE FUNCTION agents.valid_target_type(p_target_type text)
 RETURNS text
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require(
    p_target_type in ('lens', 'workflow', 'agent', 'team', 'tool'),
    'The target type must be lens, workflow, agent, team or tool'
  );
  select p_target_type;
$function$;

CREATE OR REPLACE FUNCTION agents.target_for_caller(p_target_id uuid, p_target_type text DEFAULT NULL::text)
 RETURNS agents.targets
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_target agents.targets;
begin
  select * into v_target from agents.targets where id = p_target_id;
  perform agents.require_found(found, 'target', p_target_id::text);
  perform agents.require_allowed(
    agents.caller_may_use(v_target.owner_lenser_id, v_target.ai_lenser_id), 'use this target'
  );
  perform agents.require(
    v_target.target_type = coalesce(p_target_type, v_target.target_type),
    format('"%s" has the type %s, not %s', v_target.name, v_target.target_type, p_target_type)
  );
  return v_target;
end $function$;

CREATE OR REPLACE FUNCTION agents.parts_of(p_definition jsonb)
 RETURNS TABLE(target_id uuid, target_type text)
 LANGUAGE sql
 IMMUTABLE ROWS 3
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select (id #>> '{}')::uuid, target_type
  from (
    values ('$.tool_ids[*]'::jsonpath, 'tool'), ('$.member_ids[*]', 'agent'), ('$.nodes[*].target_id', null)
  ) as places (path, target_type), jsonb_path_query(p_definition, path) as id;
$function$;

CREATE OR REPLACE FUNCTION agents.all_parts_of(p_definition jsonb)
 RETURNS SETOF uuid
 LANGUAGE sql
 STABLE ROWS 3
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with recursive parts as (
    select target_id from agents.parts_of(p_definition)
    union
    select deeper.target_id
    from parts
    join agents.targets on targets.id = parts.target_id, agents.parts_of(targets.definition) as deeper
  )
  select target_id from parts;
$function$;

CREATE OR REPLACE FUNCTION agents.work_may_use(p_work agents.holder, p_owner_id uuid, p_ai_lenser_id uuid)
 RETURNS boolean
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select (p_work.ai_lenser_id = p_ai_lenser_id) is true
    or agents.may_use(agents.caller_id(), p_owner_id, p_ai_lenser_id)
      and agents.caller_may_use(p_owner_id, p_ai_lenser_id)
    or agents.may_use(p_work.owner_lenser_id, p_work.owner_lenser_id, p_work.ai_lenser_id)
      and agents.may_use(p_work.owner_lenser_id, p_owner_id, p_ai_lenser_id);
$function$;

CREATE OR REPLACE FUNCTION agents.pinned_model(p_model_id uuid, p_work agents.holder)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_model agents.models;
begin
  select * into v_model from agents.models where id = p_model_id;
  perform agents.require_found(found, 'model', p_model_id::text);
  perform agents.require_allowed(
    agents.work_may_use(p_work, v_model.owner_lenser_id, v_model.ai_lenser_id),
    'run this: one of its models is private to someone else'
  );
  return to_jsonb(v_model) - '{owner_lenser_id, ai_lenser_id, created_at}'::text[];
end $function$;

CREATE OR REPLACE FUNCTION agents.pinned_parts(p_ids uuid[], p_work agents.holder, OUT targets jsonb, OUT models jsonb)
 RETURNS record
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_ids uuid[] := p_ids || array(select agents.all_parts_of(definition) from agents.targets where id = any (p_ids));
begin
  perform agents.require_allowed(
    agents.work_may_use(p_work, owner_lenser_id, ai_lenser_id),
    'run this: its target, or a part of it, is private to someone else'
  )
  from unnest(v_ids) as id
  left join agents.targets using (id);

  select
    coalesce(
      jsonb_object_agg(id, jsonb_build_object('name', name, 'target_type', target_type, 'definition', definition)), '{}'
    ),
    coalesce(jsonb_object_agg(model_id, agents.pinned_model(model_id, p_work)) filter (where model_id is not null), '{}')
  into targets, models
  from agents.targets, cast(definition ->> 'model_id' as uuid) as model_id
  where id = any (v_ids);
end $function$;

CREATE OR REPLACE FUNCTION agents.pinned_target(p_target_id uuid, p_model_id uuid, p_work agents.holder)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select to_jsonb(parts) || jsonb_build_object('root', p_target_id, 'model_override', agents.pinned_model(p_model_id, p_work))
  from agents.pinned_parts(array[p_target_id], p_work) as parts;
$function$;

CREATE OR REPLACE FUNCTION agents.definition_shape(p_target_type text, p_definition jsonb)
 RETURNS jsonb
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select case
    when p_target_type = 'lens' then '{"template": "string", "model_id": "string?", "system": "string?"}'
    when p_target_type = 'agent' and p_definition ? 'local' then '{"local": "string"}'
    when p_target_type = 'agent' and p_definition ? 'url'
      then '{"url": "string", "timeout_ms": "number?", "method": "string?", "body": "any?", "output_path": "string?"}'
    when p_target_type = 'agent' and p_definition ? 'prompts'
      then '{"prompts": "array", "instructions": "string?", "model_id": "string?"}'
    when p_target_type = 'agent'
      then '{"instructions": "string", "model_id": "string?", "tool_ids": "array?", "max_steps": "number?"}'
    when p_target_type = 'tool' and p_definition ? 'local'
      then '{"local": "string", "description": "string?", "parameters": "object?"}'
    when p_target_type = 'tool' then '{
      "url": "string", "timeout_ms": "number?", "method": "string?", "body": "any?", "output_path": "string?",
      "description": "string?", "parameters": "object?"
    }'
    when p_target_type = 'workflow' then '{"inputs": "array", "nodes": "array", "edges": "array", "output": "string?"}'
    when p_target_type = 'team' then '{"member_ids": "array"}'
  end::jsonb;
$function$;

CREATE OR REPLACE FUNCTION agents.check_definition(p_target_type text, p_definition jsonb)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  perform agents.require_no_problem(
    agents.shape_problem('the definition', p_definition, agents.definition_shape(p_target_type, p_definition))
  );
  perform agents.require(
    coalesce(p_definition ->> 'url' ~* '^https?://[^/?#@\s]+([/?#]|$)', true),
    'The url must start with http:// or https:// and hold no user name or password'
  );
  perform agents.require(
    coalesce(upper(p_definition ->> 'method') in ('POST', 'GET', 'PUT', 'PATCH'), true),
    'The method must be POST, GET, PUT or PATCH'
  );
  perform agents.require(p_definition -> 'member_ids' is distinct from '[]', 'A team needs at least one member');
  perform agents.target_for_caller(target_id, target_type) from agents.parts_of(p_definition);
  if p_definition ? 'model_id' then
    perform agents.model_for_caller((p_definition ->> 'model_id')::uuid);
  end if;
  if p_target_type = 'workflow' then
    perform agents.check_workflow_graph(p_definition);
    perform agents.require_no_problem(agents.unbound_parameter(p_definition));
  end if;
exception when invalid_text_representation then
  raise invalid_parameter_value using message = 'Targets and models are named by id: ' || sqlerrm;
end $function$;

CREATE OR REPLACE FUNCTION agents.check_workflow_graph(p_workflow jsonb)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_keys text[] := array(select node ->> 'key' from jsonb_array_elements(p_workflow -> 'nodes') as node);
begin
  perform agents.require(cardinality(v_keys) between 1 and 100, 'A workflow has 1 to 100 nodes');
  perform agents.require_no_problem(agents.shape_problem('a node', node, '{"key": "string", "target_id": "string"}'))
  from jsonb_array_elements(p_workflow -> 'nodes') as node;
  perform agents.require_no_problem(
    agents.shape_problem('an edge', edge, '{"from": "string", "to": "string", "parameter": "string"}')
  )
  from jsonb_array_elements(p_workflow -> 'edges') as edge;

  perform agents.require(count(*) = 1, format('Two nodes have the key "%s"', key))
  from unnest(v_keys) as key
  group by key;

  perform agents.require(key #>> '{}' = any (v_keys), format('There is no node %s', key))
  from unnest(
    '{$.edges[*].from, $.edges[*].to, $.output}'::jsonpath[]
  ) as path, jsonb_path_query(p_workflow, path) as key;

  perform agents.require(count(*) = 1, format('Two edges feed "%s" of the node "%s"', parameter, "to"))
  from jsonb_to_recordset(p_workflow -> 'edges') as edge ("to" text, parameter text)
  group by "to", parameter;

  perform agents.require_no_problem((
    with recursive edges as (select * from jsonb_to_recordset(p_workflow -> 'edges') as edge ("from" text, "to" text)),
    paths as (
      select "from", "to" from edges
      union
      select paths."from", edges."to" from paths join edges on edges."from" = paths."to"
    )
    select 'the workflow has a cycle through ' || string_agg(format('"%s"', "from"), ', ' order by "from")
    from paths
    where "from" = "to"
  ));
end $function$;

CREATE OR REPLACE FUNCTION agents.required_parameters(p_definition jsonb)
 RETURNS SETOF text
 LANGUAGE sql
 IMMUTABLE ROWS 3
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select btrim(label[2])
  from regexp_matches(
    p_definition ->> 'template', '(\\?)\[\[ *((?:[A-Za-z_]|[^\x01-\x7f])[^\[\]!\n]*)(!?)\]\]', 'g'
  ) as label
  where label[1] = '' and label[3] = ''
  union
  select jsonb_array_elements_text(p_definition -> 'inputs');
$function$;

CREATE OR REPLACE FUNCTION agents.unbound_parameter(p_workflow jsonb)
 RETURNS text
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select min(format('the node "%s" needs "%s", which is neither an input nor fed by an edge', node.key, parameter))
  from jsonb_to_recordset(p_workflow -> 'nodes') as node (key text, target_id uuid)
  join agents.targets on targets.id = node.target_id, agents.required_parameters(targets.definition) as parameter
  where not p_workflow -> 'inputs' ? parameter
    and not p_workflow -> 'edges' @> jsonb_build_array(jsonb_build_object('to', node.key, 'parameter', parameter));
$function$;

CREATE OR REPLACE FUNCTION agents.brought_target(p_given jsonb, p_work agents.holder)
 RETURNS jsonb
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_stored_ids uuid[];
  v_stored record;
begin
  perform agents.require_no_problem(agents.shape_problem(
    'the target', p_given, '{"root": "string", "targets": "object", "models": "object?", "model_override": "any?"}'
  ));
  perform agents.require(p_given -> 'targets' ? (p_given ->> 'root'), 'The target''s root must be among its targets');
  perform
    agents.valid_name(part ->> 'name'),
    agents.require(not exists (select from agents.targets where id = key::uuid), 'A stored target has the id ' || key),
    agents.require_no_problem(agents.shape_problem(
      'the definition', part -> 'definition',
      agents.definition_shape(agents.valid_target_type(part ->> 'target_type'), part -> 'definition')
    ))
  from jsonb_each(p_given -> 'targets') as given (key, part);

  v_stored_ids := array(
    select (agents.target_for_caller(target_id)).id
    from jsonb_each(p_given -> 'targets') as given (key, part), agents.parts_of(part -> 'definition')
    where not p_given -> 'targets' ? target_id::text
  );
  v_stored := agents.pinned_parts(v_stored_ids, p_work);
  return jsonb_build_object(
    'root', p_given -> 'root',
    'targets', v_stored.targets || (p_given -> 'targets'),
    'models', v_stored.models || coalesce(p_given -> 'models', '{}'),
    'model_override', p_given -> 'model_override'
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.evaluation_for_caller(p_evaluation_id uuid)
 RETURNS agents.evaluations
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_evaluation agents.evaluations;
begin
  select * into v_evaluation from agents.evaluations where id = p_evaluation_id;
  perform agents.require_found(found, 'evaluation', p_evaluation_id::text);
  perform agents.require_allowed(
    agents.caller_may_use(v_evaluation.owner_lenser_id, v_evaluation.ai_lenser_id), 'use this evaluation'
  );
  return v_evaluation;
end $function$;

CREATE OR REPLACE FUNCTION agents.lock_evaluation(p_evaluation_id uuid)
 RETURNS agents.evaluations
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  perform agents.evaluation_for_caller(p_evaluation_id);
  perform from agents.evaluations where id = p_evaluation_id for no key update;
  return agents.evaluation_for_caller(p_evaluation_id);
end $function$;

CREATE OR REPLACE FUNCTION agents.valid_iterations(p_iterations integer)
 RETURNS integer
 LANGUAGE sql
 STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require(p_iterations between 1 and 100, 'Iterations must be from 1 to the limit of 100');
  select p_iterations;
$function$;

CREATE OR REPLACE FUNCTION agents.conversation_of(p_case jsonb)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
AS $function$
  select case
    when p_case -> 'turns' <> 'null' then jsonb_build_object('turns', p_case -> 'turns')
    when p_case -> 'simulated_user' <> 'null' then jsonb_build_object('simulated_user', p_case -> 'simulated_user')
  end;
$function$;

CREATE OR REPLACE FUNCTION agents.user_messages_text(p_case jsonb)
 RETURNS jsonb
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select to_jsonb(string_agg(message #>> '{}', E'\n')) from jsonb_path_query(p_case, '$.turns[*].user') as message;
$function$;

CREATE OR REPLACE FUNCTION agents.case_input(p_case jsonb)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
AS $function$
  select case
    when agents.conversation_of(p_case) is null then p_case -> 'input'
    when jsonb_typeof(p_case -> 'input') = 'object' and p_case -> 'input' <> '{}' then p_case -> 'input'
    else coalesce(p_case #> '{simulated_user, goal}', agents.user_messages_text(p_case))
  end;
$function$;

CREATE OR REPLACE FUNCTION agents.case_question(p_input jsonb, p_conversation jsonb)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
AS $function$
  select case when p_conversation is null then p_input else jsonb_build_array(
    p_input, jsonb_path_query_array(p_conversation, '$.turns[*].user'), p_conversation -> 'simulated_user'
  ) end;
$function$;

CREATE OR REPLACE FUNCTION agents.conversation_problem(p_case jsonb)
 RETURNS text
 LANGUAGE plpgsql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_turns jsonb := nullif(p_case -> 'turns', 'null');
  v_user jsonb := nullif(p_case -> 'simulated_user', 'null');
begin
  if v_turns is not null and v_user is not null then
    return 'a case has turns or a simulated_user, not both';
  elsif jsonb_typeof(p_case -> 'input') = 'object' and p_case -> 'input' ? 'prompt' then
    return 'the input of a conversation has no prompt, since each turn gives one';
  elsif v_user is not null then
    return coalesce(
      agents.shape_problem('simulated_user', v_user, '{"goal": "string", "max_turns": "number?", "model": "string?"}'),
      case
        when btrim(v_user ->> 'goal') = '' then 'simulated_user needs a goal'
        when v_user ->> 'max_turns' !~ '^([1-9][0-9]?|100)$' then 'max_turns must be from 1 to the limit of 100'
      end
    );
  elsif jsonb_typeof(v_turns) <> 'array' or v_turns = '[]' then
    return 'turns must be a list of one or more turns';
  elsif jsonb_array_length(v_turns) > 100 then
    return 'a conversation is limited to 100 turns';
  end if;
  return coalesce(agents.value_problem('turns', v_turns), (
    select problem
    from jsonb_array_elements(v_turns) with ordinality as listed (turn, place), coalesce(
      agents.shape_problem('turn ' || place, turn, '{"user": "string", "expected": "any", "checks": "array?"}'),
      case
        when turn ->> 'user' = '' then format('turn %s needs the user''s message', place)
        when turn ? 'checks' then 'turn ' || place || ': ' || agents.case_checks_problem(turn -> 'checks')
      end
    ) as problem
    where problem is not null
    order by place
    limit 1
  ));
end $function$;

CREATE TRIGGER require_parents AFTER INSERT ON agents.evaluation_cases REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION agents.require_parents('evaluation_id', 'evaluations');

CREATE TRIGGER delete_cases AFTER DELETE ON agents.evaluations FOR EACH ROW EXECUTE FUNCTION agents.delete_children('evaluation_cases', 'evaluation_id');

create or replace view agents.case_states with (security_invoker=true) as
 SELECT evaluation_cases.id AS case_id,
    evaluation_cases.evaluation_id,
    evaluation_cases.user_defined_id,
    evaluation_cases.input,
    evaluation_cases.expected,
    evaluation_cases.weight,
    evaluation_cases.tags,
    evaluation_cases.slot,
    evaluation_cases."position",
    evaluation_cases.byte_size,
    evaluation_cases.since_version,
    2147483647 AS until_version,
    evaluation_cases.checks,
    evaluation_cases.group_name,
    evaluation_cases.conversation
   FROM agents.evaluation_cases
  WHERE NOT evaluation_cases.is_removed
UNION ALL
 SELECT case_history.case_id,
    case_history.evaluation_id,
    case_history.user_defined_id,
    case_history.input,
    case_history.expected,
    case_history.weight,
    case_history.tags,
    case_history.slot,
    case_history."position",
    case_history.byte_size,
    case_history.since_version,
    case_history.until_version,
    case_history.checks,
    case_history.group_name,
    case_history.conversation
   FROM agents.case_history
  WHERE NOT case_history.is_removed;

CREATE OR REPLACE FUNCTION agents.require_within_case_limit(p_count bigint)
 RETURNS void
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require(p_count <= 1000000, 'An evaluation is limited to 1,000,000 cases');
$function$;

CREATE OR REPLACE FUNCTION agents.record_cases_version(p_evaluation_id uuid, p_added integer, p_changed integer, p_removed integer)
 RETURNS integer
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_evaluation agents.evaluations;
begin
  update agents.evaluations
  set cases_version = cases_version + 1, case_count = case_count + p_added - p_removed
  where id = p_evaluation_id
  returning * into v_evaluation;
  perform agents.require_found(found, 'evaluation', p_evaluation_id::text);
  perform agents.require_within_case_limit(v_evaluation.case_count);

  insert into agents.cases_versions (evaluation_id, version, added, changed, removed, created_by)
  values (
    p_evaluation_id, v_evaluation.cases_version, p_added, p_changed, p_removed, agents.ensure_profile(agents.caller_id())
  );
  return v_evaluation.cases_version;
end $function$;

CREATE OR REPLACE FUNCTION agents.last_slot(p_evaluation_id uuid)
 RETURNS integer
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select coalesce(max(slot), 0) from agents.evaluation_cases where evaluation_id = p_evaluation_id;
$function$;

CREATE OR REPLACE FUNCTION agents.last_position(p_evaluation_id uuid)
 RETURNS integer
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select coalesce(max(position), 0)
  from agents.evaluation_cases
  where evaluation_id = p_evaluation_id and not is_removed;
$function$;

CREATE OR REPLACE FUNCTION agents.derived_case_id(p_input jsonb)
 RETURNS text
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select 'case-' || left(md5(p_input::text), 12);
$function$;

CREATE OR REPLACE FUNCTION agents.version_new_case()
 RETURNS trigger
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  new.since_version := agents.record_cases_version(new.evaluation_id, 1, 0, 0);
  new.slot := agents.last_slot(new.evaluation_id) + 1;
  new.position := agents.last_position(new.evaluation_id) + 1;
  new.user_defined_id := coalesce(
    new.user_defined_id, agents.derived_case_id(agents.case_question(new.input, new.conversation))
  );
  return new;
end $function$;

CREATE OR REPLACE FUNCTION agents.version_changed_case()
 RETURNS trigger
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  if new.since_version <= old.since_version then
    new.since_version := agents.record_cases_version(
      new.evaluation_id,
      p_added => (old.is_removed and not new.is_removed)::integer,
      p_changed => (old.is_removed = new.is_removed)::integer,
      p_removed => (new.is_removed and not old.is_removed)::integer
    );
  end if;
  insert into agents.case_history values (
    old.id, old.evaluation_id, old.user_defined_id, old.input, old.expected, old.weight, old.tags, old.slot,
    old.position, old.since_version, old.is_removed, old.byte_size, new.since_version, old.checks, old.group_name,
    old.conversation
  );
  return new;
end $function$;

CREATE TRIGGER version_changed_case BEFORE UPDATE ON agents.evaluation_cases FOR EACH ROW WHEN (old.input IS DISTINCT FROM new.input OR old.expected IS DISTINCT FROM new.expected OR old.weight IS DISTINCT FROM new.weight OR old.tags IS DISTINCT FROM new.tags OR old.checks IS DISTINCT FROM new.checks OR old.group_name IS DISTINCT FROM new.group_name OR old.conversation IS DISTINCT FROM new.conversation OR old.is_removed IS DISTINCT FROM new.is_removed) EXECUTE FUNCTION agents.version_changed_case();

CREATE OR REPLACE FUNCTION agents.mark_case_removed()
 RETURNS trigger
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  if not exists (select from agents.evaluations where id = old.evaluation_id) then
    return old;
  end if;
  update agents.evaluation_cases set is_removed = true where id = old.id;
  return null;
end $function$;

CREATE OR REPLACE FUNCTION agents.case_problem(p_case jsonb)
 RETURNS text
 LANGUAGE plpgsql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

create or replace view agents.uploaded_cases with (security_invoker=true) as
 WITH unnamed AS (
         SELECT upload_rows.upload_id,
            upload_rows."position",
            upload_rows.body,
            agents.derived_case_id(agents.case_question(agents.case_input(upload_rows.body), agents.conversation_of(upload_rows.body))) AS input_id
           FROM agents.upload_rows
          WHERE (upload_rows.body ->> 'user_defined_id'::text) IS NULL
        ), named AS (
         SELECT upload_rows.upload_id,
            upload_rows."position",
            upload_rows.body,
            upload_rows.body ->> 'user_defined_id'::text AS user_defined_id
           FROM agents.upload_rows
          WHERE (upload_rows.body ->> 'user_defined_id'::text) IS NOT NULL
        UNION ALL
        ( SELECT unnamed.upload_id,
            unnamed."position",
            unnamed.body,
                CASE
                    WHEN count(*) OVER (PARTITION BY unnamed.upload_id, unnamed.input_id) = 1 THEN unnamed.input_id
                    ELSE concat_ws('-'::text, unnamed.input_id, "left"(md5(concat(unnamed.body -> 'expected'::text)), 8), NULLIF(row_number() OVER (PARTITION BY unnamed.upload_id, unnamed.input_id, (unnamed.body -> 'expected'::text) ORDER BY unnamed."position"), 1))
                END AS concat_ws
           FROM unnamed
          ORDER BY unnamed."position")
        )
 SELECT upload_id,
    "position",
    user_defined_id,
    agents.case_input(body) AS input,
    NULLIF(body -> 'expected'::text, 'null'::jsonb) AS expected,
    COALESCE((body ->> 'weight'::text)::numeric, 1::numeric) AS weight,
        CASE
            WHEN (body -> 'tags'::text) <> 'null'::jsonb THEN ARRAY( SELECT jsonb_array_elements_text(named.body -> 'tags'::text) AS jsonb_array_elements_text)
            ELSE '{}'::text[]
        END AS tags,
    NULLIF(NULLIF(body -> 'checks'::text, 'null'::jsonb), '[]'::jsonb) AS checks,
    body ->> 'group'::text AS group_name,
    agents.conversation_of(body) AS conversation
   FROM named;

CREATE OR REPLACE FUNCTION agents.check_uploaded_cases(p_upload_id uuid)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION agents.refuse_repeated_case_ids(p_upload_id uuid)
 RETURNS void
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_no_problem((
    select format('Cases %s and %s have the same id, "%s"', min(position), max(position), user_defined_id)
    from agents.uploaded_cases
    where upload_id = p_upload_id
    group by user_defined_id
    having count(*) > 1
    limit 1
  ));
$function$;

CREATE OR REPLACE FUNCTION agents.insert_first_cases(p_evaluation_id uuid, p_upload_id uuid, p_version integer)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION agents.merge_cases(p_evaluation_id uuid, p_upload_id uuid, p_version integer, p_replace boolean)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION agents.import_cases(p_evaluation_id uuid, p_upload_id uuid, p_replace boolean)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET work_mem TO '64MB'
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION public.fn_import_evaluation_cases(p_evaluation_id uuid, p_upload_id uuid, p_replace boolean DEFAULT true)
 RETURNS jsonb
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
  select agents.import_cases(p_evaluation_id, p_upload_id, coalesce(p_replace, true));
  select jsonb_build_object('cases_version', cases_version, 'case_count', case_count)
  from agents.evaluations
  where id = p_evaluation_id;
$function$;

CREATE OR REPLACE FUNCTION agents.case_json(p_case agents.evaluation_cases, p_whole boolean)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select jsonb_build_object(
    'id', p_case.id,
    'evaluation_id', p_case.evaluation_id,
    'user_defined_id', p_case.user_defined_id,
    'input', case when p_whole then agents.keep_digits(p_case.input) else agents.preview(p_case.input) end,
    'expected', case when p_whole then agents.keep_digits(p_case.expected) else agents.preview(p_case.expected) end,
    'weight', p_case.weight,
    'tags', p_case.tags,
    'checks', p_case.checks,
    'group', p_case.group_name,
    'turns', agents.keep_digits(p_case.conversation -> 'turns'),
    'simulated_user', p_case.conversation -> 'simulated_user',
    'since_version', p_case.since_version,
    'is_preview', not p_whole and agents.is_long(p_case.input, p_case.expected)
  );
$function$;

CREATE OR REPLACE FUNCTION agents.case_for_caller(p_case_id uuid)
 RETURNS agents.evaluation_cases
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_case agents.evaluation_cases;
begin
  select * into v_case from agents.evaluation_cases where id = p_case_id and not is_removed;
  perform agents.require_found(found, 'case', p_case_id::text);
  perform agents.evaluation_for_caller(v_case.evaluation_id);
  return v_case;
end $function$;

CREATE OR REPLACE FUNCTION agents.lock_case(p_case_id uuid)
 RETURNS agents.evaluation_cases
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  perform agents.lock_evaluation((agents.case_for_caller(p_case_id)).evaluation_id);
  return agents.case_for_caller(p_case_id);
end $function$;

CREATE OR REPLACE FUNCTION agents.case_matches(p_case agents.evaluation_cases, p_search text, p_tag text)
 RETURNS boolean
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select (p_tag is null or p_tag = any (p_case.tags)) and (
    p_search is null
      or strpos(
        lower(concat_ws(' ', p_case.user_defined_id, p_case.input, p_case.expected, p_case.tags, p_case.conversation)),
        lower(p_search)
      ) > 0
  );
$function$;

CREATE OR REPLACE FUNCTION public.fn_list_evaluation_cases(p_evaluation_id uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100, p_search text DEFAULT NULL::text, p_tag text DEFAULT NULL::text)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_total bigint := (agents.evaluation_for_caller(p_evaluation_id)).case_count;
  v_is_filtered boolean := coalesce(p_search, p_tag) is not null;
  v_after integer := agents.cursor_part(p_cursor, 1, 0);
begin
  if v_is_filtered then
    select count(*) into v_total
    from agents.evaluation_cases as stored
    where evaluation_id = p_evaluation_id and not is_removed and agents.case_matches(stored, p_search, p_tag);
  end if;
  return agents.page(
    array(
      select (position, agents.case_json(stored, false))::agents.page_row
      from agents.evaluation_cases as stored
      where evaluation_id = p_evaluation_id and not is_removed and position > v_after
        and (not v_is_filtered or agents.case_matches(stored, p_search, p_tag))
      order by position
      limit agents.rows_to_fetch(p_limit)
    ),
    p_limit,
    v_total
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_get_evaluation_case(p_case_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.case_json(agents.case_for_caller(p_case_id), true);
$function$;

CREATE OR REPLACE FUNCTION agents.write_case(p_case_id uuid, p_case jsonb)
 RETURNS jsonb
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  update agents.evaluation_cases as stored
  set
    input = agents.case_input(p_case),
    expected = nullif(p_case -> 'expected', 'null'),
    weight = coalesce((p_case ->> 'weight')::numeric, 1),
    tags = array(select jsonb_array_elements_text(nullif(p_case -> 'tags', 'null'))),
    checks = nullif(nullif(p_case -> 'checks', 'null'), '[]'),
    group_name = p_case ->> 'group',
    conversation = agents.conversation_of(p_case),
    position = case when is_removed then agents.last_position(evaluation_id) + 1 else position end,
    is_removed = false
  where id = p_case_id
  returning agents.case_json(stored, true);
$function$;

CREATE OR REPLACE FUNCTION public.fn_add_evaluation_case(p_evaluation_id uuid, p_case jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_user_defined_id text;
  v_case agents.evaluation_cases;
begin
  perform agents.lock_evaluation(p_evaluation_id);
  perform agents.require_no_problem(agents.case_problem(p_case));
  v_user_defined_id := coalesce(
    p_case ->> 'user_defined_id',
    agents.derived_case_id(agents.case_question(agents.case_input(p_case), agents.conversation_of(p_case)))
  );

  select * into v_case
  from agents.evaluation_cases
  where evaluation_id = p_evaluation_id and user_defined_id = v_user_defined_id;
  if found then
    perform agents.require(
      v_case.is_removed, format('There is already a case "%s". Give this one its own id', v_user_defined_id)
    );
    return agents.write_case(v_case.id, p_case);
  end if;

  insert into agents.evaluation_cases
    (evaluation_id, user_defined_id, input, expected, weight, tags, checks, group_name, conversation)
  values (
    p_evaluation_id, v_user_defined_id, agents.case_input(p_case), nullif(p_case -> 'expected', 'null'),
    coalesce((p_case ->> 'weight')::numeric, 1),
    array(select jsonb_array_elements_text(nullif(p_case -> 'tags', 'null'))),
    nullif(nullif(p_case -> 'checks', 'null'), '[]'), p_case ->> 'group', agents.conversation_of(p_case)
  )
  returning * into v_case;
  return agents.case_json(v_case, true);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_update_evaluation_case(p_case_id uuid, p_changes jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_case agents.evaluation_cases := agents.lock_case(p_case_id);
  v_changed jsonb;
begin
  perform agents.require(jsonb_typeof(p_changes) = 'object', 'p_changes must be an object');
  perform agents.require(
    coalesce(p_changes ->> 'user_defined_id', v_case.user_defined_id) = v_case.user_defined_id,
    'A case keeps its ids. Add a new case instead'
  );
  v_changed := jsonb_build_object(
    'input', v_case.input, 'expected', v_case.expected, 'weight', v_case.weight, 'tags', v_case.tags,
    'checks', v_case.checks, 'group', v_case.group_name
  ) || coalesce(v_case.conversation, '{}') || p_changes;
  perform agents.require_no_problem(agents.case_problem(v_changed));
  return agents.write_case(p_case_id, v_changed);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_delete_evaluation_case(p_case_id uuid)
 RETURNS void
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.lock_case(p_case_id);
  update agents.evaluation_cases set is_removed = true where id = p_case_id;
$function$;

CREATE OR REPLACE FUNCTION agents.check_problem(p_check jsonb)
 RETURNS text
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with options as (
    select rtrim(option, '*') as name, option like '%*' as is_required
    from jsonb_array_elements_text(agents.check_options() -> (p_check ->> 'type')) as option
  )
  select case
    when jsonb_typeof(p_check -> 'type') is distinct from 'string' then 'check must be an object with a "type"'
    when not agents.check_options() ? (p_check ->> 'type') then format('there is no check "%s"', p_check ->> 'type')
    else coalesce(
      'the check has no option "' || agents.unknown_key(p_check, array(select name from options) || '{type}') || '"',
      (
        select 'the check needs "' || min(name) || '"'
        from options
        where is_required and coalesce(p_check -> name, 'null') in ('null', '""', '[]')
      )
    )
  end;
$function$;

CREATE OR REPLACE FUNCTION agents.criterion_problem(p_criterion jsonb)
 RETURNS text
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select case
    when jsonb_typeof(p_criterion) is distinct from 'object' then 'it must be an object'
    when p_criterion - known <> '{}'
      then format('"%s" is not one of %s', agents.unknown_key(p_criterion, known), array_to_string(known, ', '))
    when jsonb_typeof(p_criterion -> 'name') is distinct from 'string' or btrim(p_criterion ->> 'name') = ''
      then 'it needs a name'
    when not agents.is_number_between(p_criterion -> 'threshold', 0, 1) then 'threshold must be a number from 0 to 1'
    when p_criterion ? 'weight' and not agents.is_number_between(p_criterion -> 'weight', 1e-9, 1e9)
      then 'weight must be a number above 0, from 1e-9 to 1e9'
    when p_criterion -> 'operator' not in ('">="', '"<="', '"=="') then 'operator must be >=, <= or =='
    when p_criterion ? 'check' then agents.check_problem(p_criterion -> 'check')
  end
  from cast('{name, weight, threshold, operator, check}' as text[]) as known;
$function$;

CREATE OR REPLACE FUNCTION agents.case_checks_problem(p_checks jsonb)
 RETURNS text
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select case
    when jsonb_typeof(p_checks) <> 'array' then 'checks must be a list'
    when jsonb_array_length(p_checks) > 100 then 'a case is limited to 100 checks'
    else coalesce(agents.value_problem('checks', p_checks), (
      select min('check ' || place || ': ' || case
        when jsonb_typeof(given) <> 'object' then 'it must be an object'
        when given ->> 'type' = 'function' then agents.check_problem(given - '{weight, operator, threshold}'::text[])
        when given ? 'type' then agents.check_problem(given - '{name, weight, operator, threshold}'::text[])
        when given ?| '{check, name}' or given - '{weight, operator, threshold}'::text[] = '{}'
          then agents.criterion_problem('{"name": "any", "threshold": 1}' || given)
        else agents.check_problem('{"type": "matches"}' || given)
      end)
      from jsonb_array_elements(p_checks) with ordinality as listed (given, place)
    ))
  end;
$function$;

CREATE OR REPLACE FUNCTION agents.valid_criteria(p_criteria jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  perform agents.require(jsonb_typeof(p_criteria) = 'array', 'The criteria must be a JSON array');
  perform agents.require(jsonb_array_length(p_criteria) > 0, 'A rubric needs at least one criterion');
  perform agents.require(jsonb_array_length(p_criteria) <= 100, 'A rubric is limited to 100 criteria');
  perform agents.require_no_problem(agents.value_problem('the rubric', p_criteria));

  perform agents.require_no_problem('Criterion ' || place || ': ' || agents.criterion_problem(criterion))
  from jsonb_array_elements(p_criteria) with ordinality as listed (criterion, place);

  perform agents.require(count(*) = 1, format('"%s" names two criteria', btrim(criterion ->> 'name')))
  from jsonb_array_elements(p_criteria) as criterion
  group by btrim(criterion ->> 'name');

  return (
    select jsonb_agg('{"weight": 1, "operator": ">="}' || criterion) from jsonb_array_elements(p_criteria) as criterion
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.criteria_of_rules(p_scoring_rules jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_preset text := translate(p_scoring_rules ->> 'rubric', '–-', '__');
begin
  perform agents.require(
    coalesce(v_preset, 'custom') in ('binary_pass', 'scale_1_5', 'custom'),
    format('There is no preset "%s". Use binary_pass, scale_1_5 or custom', p_scoring_rules ->> 'rubric')
  );
  return coalesce(nullif(p_scoring_rules -> 'criteria', 'null'), case v_preset
    when 'binary_pass' then
      '[{"name": "matches_expected", "threshold": 1, "check": {"type": "expected", "all_or_nothing": true}}]'
    when 'scale_1_5' then
      '[{"name": "quality", "threshold": 0.75, "check": {"type": "judge", "scale": 5}}]'
  end::jsonb);
end $function$;

CREATE OR REPLACE FUNCTION agents.number_rubric()
 RETURNS trigger
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  new.criteria := agents.valid_criteria(new.criteria);
  perform from agents.evaluations where id = new.evaluation_id for no key update;
  update agents.evaluation_rubrics
  set is_current = false
  where evaluation_id = new.evaluation_id and is_current
  returning version + 1 into new.version;
  new.version := coalesce(new.version, 1);
  new.is_current := true;
  return new;
end $function$;

CREATE OR REPLACE FUNCTION agents.fields_check(p_rubric_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select jsonb_path_query_first(criteria, '$[*].check ? (@.type == "fields")')
  from agents.evaluation_rubrics
  where id = p_rubric_id;
$function$;

CREATE OR REPLACE FUNCTION agents.is_ground_truth(p_evaluation_id uuid)
 RETURNS boolean
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select exists (
    select from agents.evaluation_rubrics
    where evaluation_id = p_evaluation_id and is_current and agents.fields_check(id) is not null
  );
$function$;

CREATE OR REPLACE FUNCTION public.fn_create_evaluation_rubric(p_evaluation_id uuid, p_criteria jsonb)
 RETURNS jsonb
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.lock_evaluation(p_evaluation_id);
  insert into agents.evaluation_rubrics as rubric (evaluation_id, criteria)
  values (p_evaluation_id, p_criteria)
  returning to_jsonb(rubric);
$function$;

CREATE OR REPLACE FUNCTION public.fn_list_evaluation_rubrics(p_evaluation_id uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.evaluation_for_caller(p_evaluation_id);
  select agents.page(
    array(
      select (version, to_jsonb(rubric))::agents.page_row
      from agents.evaluation_rubrics as rubric
      where evaluation_id = p_evaluation_id and version < agents.cursor_part(p_cursor, 1, 2147483647)
      order by version desc
      limit agents.rows_to_fetch(p_limit)
    ),
    p_limit,
    (select count(*) from agents.evaluation_rubrics where evaluation_id = p_evaluation_id)
  );
$function$;

CREATE TRIGGER require_parents AFTER INSERT ON agents.outputs REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION agents.require_parents('output_set_id', 'output_sets');

CREATE TRIGGER delete_outputs AFTER DELETE ON agents.output_sets FOR EACH ROW EXECUTE FUNCTION agents.delete_children('outputs', 'output_set_id');

CREATE OR REPLACE FUNCTION agents.details_problem(p_details jsonb)
 RETURNS text
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.shape_problem('an output', jsonb_strip_nulls(p_details), '{
    "messages": "array?", "context": "array?", "usage": "object?", "steps": "array?", "reasoning": "string?",
    "warning": "string?"
  }');
$function$;

CREATE OR REPLACE FUNCTION agents.output_problem(p_row jsonb)
 RETURNS text
 LANGUAGE plpgsql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION agents.refuse_repeated_outputs(p_upload_id uuid)
 RETURNS void
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_no_problem((
    select format('Outputs %s and %s are for the same case', min(position), max(position))
    from agents.uploaded_outputs
    where upload_id = p_upload_id
    group by user_defined_id, case_place, iteration
    having count(*) > 1
    order by min(position)
    limit 1
  ));
$function$;

CREATE OR REPLACE FUNCTION agents.check_output_places(p_upload_id uuid, p_case_count integer)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION agents.checked_outputs(p_upload_id uuid, p_case_count integer, OUT row_count integer, OUT iterations integer, OUT are_placed boolean)
 RETURNS record
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION public.fn_create_output_set(p_evaluation_id uuid, p_name text, p_outputs jsonb DEFAULT NULL::jsonb, p_upload_id uuid DEFAULT NULL::uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET work_mem TO '64MB'
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION public.fn_list_output_sets(p_evaluation_id uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
$function$;

CREATE OR REPLACE FUNCTION agents.move_status_forward()
 RETURNS trigger
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  perform agents.require(
    old.status = 'queued' and new.status <> 'completed' or old.status = 'running' and new.status <> 'queued',
    format('Status moves only forward, and this is already %s', old.status)
  );
  if new.status = 'running' then
    new.started_at := coalesce(old.started_at, clock_timestamp());
  elsif new.status <> 'queued' then
    new.completed_at := clock_timestamp();
  end if;
  return new;
end $function$;

CREATE TRIGGER keep_pins BEFORE UPDATE OF evaluation_id, number, rubric_id, cases_version, case_count, iterations, pinned_target, model_id, output_set_id, rescored_run_id, team_run_id, origin, chosen_models, selection, stop_early, resumed_run_ids ON agents.evaluation_runs FOR EACH STATEMENT EXECUTE FUNCTION agents.refuse_change('What a run pinned when it was queued never changes');

CREATE OR REPLACE FUNCTION agents.wake_workers()
 RETURNS trigger
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  perform pg_notify('lenser_queued', '');
  return null;
end $function$;

CREATE TRIGGER require_parents AFTER INSERT ON agents.evaluation_case_results REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION agents.require_parents('evaluation_run_id', 'evaluation_runs');

CREATE TRIGGER delete_results AFTER DELETE ON agents.evaluation_runs FOR EACH ROW EXECUTE FUNCTION agents.delete_children('evaluation_case_results', 'evaluation_run_id');

CREATE OR REPLACE FUNCTION agents.require_cases()
 RETURNS trigger
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET enable_seqscan TO 'off'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_ids uuid[] := array(select distinct case_id from added);
begin
  if (select count(*) from agents.evaluation_cases where id = any (v_ids)) < cardinality(v_ids) then
    raise foreign_key_violation using message = 'A result must be of a stored case';
  end if;
  return null;
end $function$;

CREATE TRIGGER require_cases AFTER INSERT ON agents.evaluation_case_results REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION agents.require_cases();

CREATE OR REPLACE FUNCTION agents.capture_baseline_score()
 RETURNS trigger
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  select score into new.score
  from agents.evaluation_runs
  where id = new.run_id and evaluation_id = new.evaluation_id and status = 'completed';
  perform agents.require(found, 'A baseline must be a completed run of that evaluation');
  perform agents.require(not is_partial and number > 0, 'A partial run or a trial cannot be the baseline. Run the whole suite')
  from agents.evaluation_runs
  where id = new.run_id;
  return new;
end $function$;

CREATE OR REPLACE FUNCTION agents.run_for_caller(p_run_id uuid)
 RETURNS agents.evaluation_runs
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs;
begin
  select * into v_run from agents.evaluation_runs where id = p_run_id;
  perform agents.require_found(found, 'run', p_run_id::text);
  perform agents.evaluation_for_caller(v_run.evaluation_id);
  return v_run;
end $function$;

create policy "with the run" on agents.run_cases as permissive for select to authenticated using ((run_id IN ( SELECT evaluation_runs.id
   FROM agents.evaluation_runs)));

CREATE OR REPLACE FUNCTION agents.pass_rates(p_run agents.evaluation_runs)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with cases as (
    select count(*) filter (where not has_failed) as passes, min(weight) as weight
    from agents.evaluation_case_results
    where evaluation_run_id = p_run.id and p_run.iterations > 1
    group by case_id
    having count(score) = p_run.iterations
  ),
  rates as (
    select
      k,
      sum(weight * case when passes >= k then factorial(passes) / factorial(passes - k) else 0 end) as all_pass,
      sum(weight * case when fails >= k then factorial(fails) / factorial(fails - k) else 0 end) as all_fail,
      sum(weight) * factorial(p_run.iterations) / factorial(p_run.iterations - k) as ways
    from
      (select passes, p_run.iterations - passes as fails, sum(weight) as weight from cases group by passes) as alike,
      generate_series(1, p_run.iterations) as k
    group by k
  )
  select jsonb_strip_nulls(jsonb_build_object(
    'pass_hat_k', array_agg((all_pass / ways)::float8 order by k),
    'pass_at_k', array_agg((1 - all_fail / ways)::float8 order by k)
  ))
  from rates;
$function$;

CREATE OR REPLACE FUNCTION agents.score_and_counts(p_run agents.evaluation_runs, OUT score numeric, OUT counts jsonb, OUT flaky bigint)
 RETURNS record
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select
    (sum(score * weight) / sum(weight))::float8::text::numeric,
    jsonb_build_object(
      'total', p_run.case_count,
      'passed', count(*) filter (where not has_failed),
      'failed', count(*) filter (where has_failed),
      'errored', p_run.case_count - count(*)
    ),
    count(*) filter (where is_flaky)
  from (
    -- With one iteration there is nothing to group.
    select weight, score, has_failed, false as is_flaky
    from agents.evaluation_case_results
    where evaluation_run_id = p_run.id and p_run.iterations = 1
    union all
    select weight, score, has_failed, is_flaky
    from agents.case_outcomes
    where evaluation_run_id = p_run.id and p_run.iterations > 1 and iterations = p_run.iterations
  ) as cases
  where score is not null;
$function$;

create or replace view agents.comparable_results with (security_invoker=true) as
 SELECT evaluation_case_results.evaluation_run_id AS source_id,
    evaluation_case_results.id AS result_id,
    evaluation_case_results.case_id,
    evaluation_case_results.user_defined_id,
    evaluation_case_results.iteration,
    evaluation_case_results."position",
    evaluation_case_results.weight,
    evaluation_case_results.tags,
    evaluation_case_results.case_hash,
    evaluation_case_results.score,
    evaluation_case_results.has_failed,
    evaluation_case_results.criteria,
    evaluation_case_results.output,
    evaluation_case_results.group_name,
    evaluation_case_results.draw,
    evaluation_case_results.latency_ms,
    evaluation_case_results.input_tokens + evaluation_case_results.output_tokens AS tokens,
    evaluation_case_results.cost
   FROM agents.evaluation_case_results
UNION ALL
 SELECT upload_rows.upload_id AS source_id,
    NULL::uuid AS result_id,
    NULL::uuid AS case_id,
    given.user_defined_id,
    given.iteration,
    upload_rows."position",
    given.weight,
    NULL::text[] AS tags,
    given.case_hash,
    given.score,
    NOT COALESCE(given.passed, given.score >= (1::numeric - 0.000000001)) AS has_failed,
    given.criteria,
    given.output,
    given."group" AS group_name,
    NULL::integer AS draw,
    given.latency_ms,
    given.input_tokens + given.output_tokens AS tokens,
    given.cost
   FROM agents.upload_rows,
    LATERAL jsonb_to_record(upload_rows.body) given(user_defined_id text, iteration integer, weight numeric, case_hash uuid, score numeric, passed boolean, criteria jsonb, output jsonb, "group" text, latency_ms double precision, input_tokens integer, output_tokens integer, cost double precision);

CREATE OR REPLACE FUNCTION agents.part_means(p_source_id uuid, p_left_out text[])
 RETURNS TABLE(kind text, name text, score double precision, failed bigint, is_unknown boolean, scored bigint)
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with criteria as (
    select coalesce(weight, 1)::float8 as weight, jsonb_array_elements(criteria) as criterion
    from agents.comparable_results
    where source_id = p_source_id and user_defined_id not in (select unnest(p_left_out))
  )
  select
    'criteria', criterion ->> 'name', sum((criterion -> 'score')::float8 * weight) / sum(weight),
    count(*) filter (where criterion -> 'passed' = 'false'), false, count(*)
  from criteria
  group by 2
  union all
  select 'fields', key, sum(
    (value -> 'score')::float8 * weight
  ) / sum(weight), null, bool_and(value ? 'not_in_expected'), count(*)
  from criteria, jsonb_each(criterion -> 'fields')
  where criterion ? 'fields'
  group by 2;
$function$;

CREATE OR REPLACE FUNCTION agents.run_parts(p_run agents.evaluation_runs, OUT criteria jsonb, OUT fields jsonb, OUT warnings text[])
 RETURNS record
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select
    coalesce(
      jsonb_agg(
        jsonb_build_object('name', name, 'score', score, 'failed', failed, 'scored', scored / p_run.iterations)
        order by name
      ) filter (where kind = 'criteria'),
      '[]'
    ),
    coalesce(jsonb_object_agg(name, score) filter (where kind = 'fields'), '{}'),
    array_agg(format('No expected value has the path "%s", so check its spelling.', name)) filter (where is_unknown)
  from agents.part_means(p_run.id, array(
    select user_defined_id
    from agents.evaluation_case_results
    where evaluation_run_id = p_run.id and has_failed and error is not null
  ));
$function$;

CREATE OR REPLACE FUNCTION agents.usage_totals(p_run_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select jsonb_build_object(
    'input_tokens', case when bool_and(input_tokens is not null or output is null) then sum(input_tokens) end,
    'output_tokens', case when bool_and(output_tokens is not null or output is null) then sum(output_tokens) end,
    'cost', case when bool_and(cost is not null or output is null) then sum(cost) end,
    'latency_p50_ms', percentile_disc(0.5) within group (order by latency_ms),
    'latency_p95_ms', percentile_disc(0.95) within group (order by latency_ms)
  )
  from agents.evaluation_case_results
  where evaluation_run_id = p_run_id;
$function$;

CREATE OR REPLACE FUNCTION agents.scoring_usage_totals(p_run_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select coalesce(jsonb_object_agg(kind, totals), '{}')
  from (
    select kind, jsonb_build_object(
      'calls', sum(calls),
      'input_tokens', case when count(share.input_tokens) = count(*) then sum(share.input_tokens) end,
      'output_tokens', case when count(share.output_tokens) = count(*) then sum(share.output_tokens) end,
      'cost', case when count(share.cost) = count(*) then sum(share.cost) end
    ) as totals
    from agents.evaluation_case_results, jsonb_each(scoring_usage) as used (kind, body),
      jsonb_to_record(body) as share (calls integer, input_tokens bigint, output_tokens bigint, cost float8)
    where evaluation_run_id = p_run_id and scoring_usage is not null
    group by kind
  ) as kinds;
$function$;

CREATE OR REPLACE FUNCTION agents.result_warnings(p_run_id uuid)
 RETURNS text[]
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with failures as (
    select criteria
    from agents.evaluation_case_results
    where evaluation_run_id = p_run_id and has_failed and error is null
    order by position
    limit 1000
  )
  select array(
    select format('%s: %s', agents.counted(count(*), 'answer'), details ->> 'warning')
    from agents.evaluation_case_results
    where evaluation_run_id = p_run_id and details ? 'warning'
    group by details ->> 'warning'
    order by count(*) desc
    limit 3
  ) || array(
    select hint #>> '{}'
    from failures, jsonb_path_query(criteria, '$[*].hint') as hint
    group by hint
    having count(*) * 2 >= (select count(*) from failures)
  );
$function$;

CREATE OR REPLACE FUNCTION agents.unmatched_outputs_warning(p_run agents.evaluation_runs, p_errored integer)
 RETURNS text
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select 'No case has the id of ' || agents.counted(count(*), 'output') || ': '
    || array_to_string((array_agg(user_defined_id order by user_defined_id))[1:5], ', ')
    || case when count(*) > 5 then ', …' else '.' end
  from (
    select user_defined_id from agents.outputs where output_set_id = p_run.output_set_id
    except
    select user_defined_id from agents.evaluation_case_results where evaluation_run_id = p_run.id
  ) as unmatched
  where p_run.output_set_id is not null
    -- A result that is no error has used one output, so as many of those as outputs leave none over.
    and not (
      p_errored = 0 and p_run.resumed_run_ids = '{}'
        and p_run.result_count = (select row_count from agents.output_sets where id = p_run.output_set_id)
    );
$function$;

CREATE OR REPLACE FUNCTION agents.rubric_warnings(p_rubric_id uuid)
 RETURNS text[]
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select array(
    select 'The evaluation instructions were not read: rules mode uses no model.'
    from agents.fields_check(p_rubric_id) as fields
    where fields ->> 'mode' = 'rules' and fields ->> 'evaluation_instructions' <> ''
  );
$function$;

CREATE OR REPLACE FUNCTION agents.finish_run(p_run_id uuid, p_status text, p_error text DEFAULT NULL::text, p_early_verdict jsonb DEFAULT NULL::jsonb)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET work_mem TO '64MB'
 SET enable_seqscan TO 'off'
 SET jit TO 'off'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs;
  v_outcome record;
  v_parts record;
  v_extras jsonb := '{}';
begin
  select * into v_run
  from agents.evaluation_runs
  where id = p_run_id and status in ('queued', 'running')
  for no key update;
  if not found then
    return;
  end if;
  if p_early_verdict is not null then
    v_extras := jsonb_build_object('stopped_early', p_early_verdict || jsonb_build_object(
      'calls_saved', v_run.case_count * v_run.iterations - v_run.result_count
    ));
    -- The cases that it never needed are no errors.
    select count(*) into v_run.case_count
    from agents.case_outcomes
    where evaluation_run_id = p_run_id and iterations = v_run.iterations;
  end if;
  v_outcome := agents.score_and_counts(v_run);
  v_parts := agents.run_parts(v_run);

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
    is_partial = is_partial or p_early_verdict is not null,
    score = case when p_status = 'completed' then v_outcome.score end,
    summary = v_extras || agents.pass_rates(v_run) || jsonb_build_object(
      'counts', v_outcome.counts,
      'flaky', v_outcome.flaky,
      'criteria', v_parts.criteria,
      'fields', v_parts.fields,
      'usage', agents.usage_totals(p_run_id),
      'scoring_usage', case when scoring_models = '{}' then '{}' else agents.scoring_usage_totals(p_run_id) end,
      'warnings', array_remove(
        v_parts.warnings || agents.result_warnings(p_run_id) || agents.rubric_warnings(v_run.rubric_id) || case
          when result_count = case_count * iterations and not is_partial
            then agents.unmatched_outputs_warning(v_run, (v_outcome.counts -> 'errored')::integer)
        end,
        null
      )
    )
  where id = p_run_id;
end $function$;

create or replace view agents.live_runners with (security_invoker=true) as
 SELECT id,
    created_by,
    place_id,
    target_ids,
    scorers,
    last_seen_at
   FROM agents.runners
  WHERE last_seen_at > (clock_timestamp() - '00:00:10'::interval);

CREATE OR REPLACE FUNCTION agents.serves(p_runner agents.live_runners, p_runner_id uuid, p_place_id uuid, p_target_id uuid, p_scorer text)
 RETURNS boolean
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select case
    when p_runner_id is not null then p_runner.id = p_runner_id
    when p_scorer is not null then p_runner.place_id = p_place_id and p_scorer = any (p_runner.scorers)
    else p_target_id = any (p_runner.target_ids) and exists (select from agents.targets where id = p_target_id)
  end is true;
$function$;

CREATE OR REPLACE FUNCTION agents.is_served(p_runner_id uuid, p_place_id uuid, p_target_id uuid, p_scorer text)
 RETURNS boolean
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select exists (
    select from agents.live_runners as runner where agents.serves(runner, p_runner_id, p_place_id, p_target_id, p_scorer)
  );
$function$;

CREATE OR REPLACE FUNCTION agents.awaits_runner(p_run agents.evaluation_runs)
 RETURNS boolean
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select p_run.runner_id is not null and not agents.is_served(p_run.runner_id, null, null, null)
    or exists (
      select from jsonb_each(p_run.pinned_target -> 'targets') as part
      join agents.targets on targets.id = part.key::uuid
      where part.value -> 'definition' ? 'local' and not agents.is_served(null, null, targets.id, null)
    )
    or p_run.runner_id is null and exists (
      select from agents.evaluation_rubrics as rubric
      join agents.evaluations on evaluations.id = rubric.evaluation_id,
      jsonb_path_query(criteria, '$[*].check ? (@.type == "function").name') as scorer
      where rubric.id = p_run.rubric_id
        and not agents.is_served(null, coalesce(ai_lenser_id, owner_lenser_id), null, scorer #>> '{}')
    );
$function$;

CREATE OR REPLACE FUNCTION agents.require_own_runner(p_runner_id uuid)
 RETURNS void
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  perform agents.require_allowed(agents.caller_is(created_by), 'use this runner') from agents.runners where id = p_runner_id;
  perform agents.require_found(found, 'runner', p_runner_id::text);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_register_runner(p_runner_id uuid, p_stand_by jsonb DEFAULT NULL::jsonb, p_ai_lenser_id uuid DEFAULT NULL::uuid)
 RETURNS void
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_runner agents.runners;
begin
  perform agents.require(p_runner_id is not null, 'p_runner_id is required');
  if p_stand_by is not null then
    perform agents.require_no_problem(
      agents.shape_problem('p_stand_by', p_stand_by, '{"target_ids": "array", "scorers": "array"}')
    );
    v_runner := jsonb_populate_record(v_runner, p_stand_by);
    v_runner.place_id := agents.new_owner(p_ai_lenser_id);
    v_runner.place_id := coalesce(p_ai_lenser_id, v_runner.place_id);
    perform agents.target_for_caller(id) from unnest(v_runner.target_ids) as id;
  end if;

  delete from agents.runners where last_seen_at < now() - interval '7 days';
  insert into agents.runners as stored (id, created_by, place_id, target_ids, scorers)
  values (
    p_runner_id, agents.caller_id(), v_runner.place_id, coalesce(v_runner.target_ids, '{}'), coalesce(v_runner.scorers, '{}')
  )
  on conflict (id) do update
  set (place_id, target_ids, scorers, last_seen_at) = (excluded.place_id, excluded.target_ids, excluded.scorers, now());
  perform agents.require_own_runner(p_runner_id);
exception when invalid_text_representation then
  raise invalid_parameter_value using message = sqlerrm;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_exchange_calls(p_runner_id uuid, p_replies jsonb DEFAULT '[]'::jsonb, p_holding uuid[] DEFAULT '{}'::uuid[], p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_runner agents.live_runners;
  v_calls jsonb;
begin
  perform agents.require_own_runner(p_runner_id);
  perform agents.require(p_limit between 0 and 5000, 'p_limit must be from 0 to 5000');
  select * into v_runner from agents.runners where id = p_runner_id;
  -- Whoever has left a workspace gets no more of its cases.
  perform agents.require_allowed(
    agents.caller_may_use(null, v_runner.place_id) or agents.caller_is(v_runner.place_id), 'serve this workspace'
  ) where v_runner.place_id is not null;
  perform agents.target_for_caller(id) from agents.targets where id = any (v_runner.target_ids);
  update agents.runners set last_seen_at = now() where id = p_runner_id and last_seen_at < now() - interval '1 second';

  update agents.runner_calls as call
  set reply = given.reply, is_error = given.is_error
  from jsonb_to_recordset(p_replies) as given (id uuid, reply text, is_error boolean)
  where call.id = given.id and taken_by = p_runner_id and call.reply is null;
  if found then
    perform pg_notify('lenser_replied', '');
  end if;

  -- A call that this runner took and does not hold was lost on its way, so it is handed over again.
  with free as (
    select id, octet_length(request) as size
    from agents.runner_calls as call
    where reply is null and id <> all (p_holding) and coalesce(runner_id, p_runner_id) = p_runner_id
      and agents.serves(v_runner, runner_id, place_id, target_id, scorer)
      and not exists (select from agents.live_runners where id = call.taken_by and id <> p_runner_id)
      and not exists (
        select from agents.evaluation_runs as run
        join agents.evaluations on evaluations.id = run.evaluation_id
        where run.id = work_id and call.runner_id is not null and not agents.caller_may_use(owner_lenser_id, ai_lenser_id)
      )
    order by id
    limit p_limit
    for update skip locked
  ),
  fitting as (select id from (select id, sum(size) over (order by id) - size as before from free) as sized where before < 8e6),
  taken as (
    update agents.runner_calls set taken_by = p_runner_id where id in (select id from fitting)
    returning id, work_id, target_id, scorer, concurrency, request
  )
  select coalesce(jsonb_agg(taken order by id), '[]') into v_calls from taken;

  return jsonb_build_object('calls', v_calls, 'dropped', array(
    select unnest(p_holding)
    except
    select id from agents.runner_calls where id = any (p_holding) and taken_by = p_runner_id
  ));
end $function$;

CREATE OR REPLACE FUNCTION public.fn_remove_runner(p_runner_id uuid)
 RETURNS void
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_own_runner(p_runner_id);
  delete from agents.runners where id = p_runner_id;
$function$;

CREATE OR REPLACE FUNCTION agents.drop_calls()
 RETURNS trigger
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  delete from agents.runner_calls as call
  where work_id = old.id and not (
    tg_op = 'UPDATE' and call.case_id is not null and scorer is null and is_error is false and new.status <> 'completed'
  );
  return null;
end $function$;

CREATE TRIGGER drop_calls AFTER UPDATE OF status ON agents.evaluation_runs FOR EACH ROW WHEN (new.completed_at IS NOT NULL) EXECUTE FUNCTION agents.drop_calls();

CREATE TRIGGER drop_calls_with_run AFTER DELETE ON agents.evaluation_runs FOR EACH ROW EXECUTE FUNCTION agents.drop_calls();

create policy "through RPCs only" on agents.runners as permissive for select to authenticated using (false);

create policy "through RPCs only" on agents.runner_calls as permissive for select to authenticated using (false);

CREATE OR REPLACE FUNCTION agents.has_lately_failed(p_case_id uuid)
 RETURNS boolean
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select bool_or(has_failed)
  from agents.evaluation_case_results
  where case_id = p_case_id and evaluation_run_id = (
    select run.id
    from agents.evaluation_case_results as result
    join agents.evaluation_runs as run on run.id = evaluation_run_id
    where case_id = p_case_id and number > 0
    order by evaluation_run_id desc
    limit 1
  );
$function$;

CREATE OR REPLACE FUNCTION agents.selected_slots(p_evaluation_id uuid, p_selection jsonb, p_shuffle_seed text)
 RETURNS integer[]
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_tags text[] := array(select jsonb_array_elements_text(p_selection -> 'tags'));
begin
  return array(
    select slot
    from (
      select slot, position, coalesce(group_name, user_defined_id) as unit
      from agents.evaluation_cases as stored
      where evaluation_id = p_evaluation_id and not is_removed
        and (not p_selection ? 'filter' or agents.case_matches(stored, p_selection ->> 'filter', null))
        and (v_tags = '{}' or tags && v_tags)
        and (not p_selection ? 'ids' or p_selection -> 'ids' ? user_defined_id)
        and (not p_selection ? 'only' or agents.has_lately_failed(id))
        and (
          not p_selection ? 'like_run'
            or slot in (select slot from agents.run_cases where run_id = (p_selection ->> 'like_run')::uuid)
        )
      order by md5(concat('sample', coalesce(p_selection ->> 'seed', '1'), ':', user_defined_id))
      limit (p_selection -> 'sample')::integer
    ) as chosen
    order by md5(p_shuffle_seed || ':' || unit), position
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.valid_selection(p_selection jsonb)
 RETURNS jsonb
 LANGUAGE sql
 STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_no_problem(agents.shape_problem('the selection', p_selection, '{
    "filter": "string?", "tags": "array?", "ids": "array?", "only": "string?", "sample": "number?", "seed": "number?"
  }'));
  select agents.require(coalesce(p_selection ->> 'only', 'failed') = 'failed', '"only" must be "failed"');
  select agents.require(coalesce(p_selection ->> 'sample', '1') ~ '^[1-9][0-9]{0,6}$', '"sample" must be a whole number from 1');
  select p_selection where p_selection - 'seed' <> '{}';
$function$;

CREATE OR REPLACE FUNCTION agents.insert_run(p_evaluation agents.evaluations, p_run agents.evaluation_runs)
 RETURNS uuid
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_slots integer[];
begin
  perform agents.require(p_evaluation.case_count > 0, format('The evaluation "%s" has no cases', p_evaluation.name));
  if coalesce(p_run.selection, p_run.stop_early) is not null then
    p_run.selection := coalesce(p_run.selection, '{}');
    v_slots := agents.selected_slots(p_evaluation.id, p_run.selection, p_run.stop_early ->> 'seed');
    if v_slots = '{}' then
      return null;
    end if;
  end if;
  if p_run.number is null then
    update agents.evaluations
    set last_run_number = last_run_number + 1
    where id = p_evaluation.id
    returning last_run_number into p_run.number;
  end if;
  p_run.case_count := coalesce(cardinality(v_slots), p_evaluation.case_count);

  insert into agents.evaluation_runs (
    evaluation_id, number, label, rubric_id, cases_version, case_count, iterations, concurrency, pinned_target,
    model_id, output_set_id, rescored_run_id, team_run_id, origin, runner_id, is_reserved, chosen_models, selection,
    stop_early, resumed_run_ids, is_partial
  )
  values (
    p_evaluation.id, p_run.number, p_run.label,
    (select id from agents.evaluation_rubrics where evaluation_id = p_evaluation.id and is_current),
    p_evaluation.cases_version, p_run.case_count, p_run.iterations, p_run.concurrency, p_run.pinned_target,
    p_run.model_id, p_run.output_set_id, p_run.rescored_run_id, p_run.team_run_id, p_run.origin, p_run.runner_id,
    p_run.is_reserved is true, p_run.chosen_models, p_run.selection, p_run.stop_early,
    coalesce(p_run.resumed_run_ids, '{}'), p_run.case_count < p_evaluation.case_count
  )
  returning id into p_run.id;
  insert into agents.run_cases select p_run.id, draw, slot from unnest(v_slots) with ordinality as drawn (slot, draw);
  return p_run.id;
end $function$;

CREATE OR REPLACE FUNCTION agents.with_recorded_outputs(p_evaluation_id uuid, p_run agents.evaluation_runs)
 RETURNS agents.evaluation_runs
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_set agents.output_sets;
  v_source agents.evaluation_runs;
begin
  perform agents.require(p_run.model_id is null, 'A model cannot be chosen here: this run has no target to call');
  select * into v_set
  from agents.output_sets
  where evaluation_id = p_evaluation_id and id = coalesce(p_run.output_set_id, id)
  order by id desc
  limit 1;
  perform agents.require_found(
    found or p_run.output_set_id is null, 'output set of this evaluation with the id', p_run.output_set_id::text
  );
  -- A command that a flag named can be called only by that `lenser eval`, and its run holds its outputs.
  select * into v_source
  from agents.evaluation_runs
  where p_run.output_set_id is null and evaluation_id = p_evaluation_id and pinned_target is not null
    and runner_id is not null and status = 'completed' and not is_partial and number > 0
    and created_at > coalesce(v_set.created_at, '-infinity')
  order by number desc
  limit 1;

  -- The label must not read as if the agent had run again.
  if found then
    p_run.rescored_run_id := v_source.id;
    p_run.label := 'Earlier outputs: ' || v_source.label;
  else
    p_run.output_set_id := v_set.id;
    p_run.label := case
      when exists (select from agents.evaluation_runs where output_set_id = v_set.id) then 'Earlier outputs: ' else ''
    end || v_set.name;
  end if;
  -- Recorded outputs decide the number of iterations.
  p_run.iterations := coalesce(v_source.iterations, v_set.iterations, p_run.iterations);
  return p_run;
end $function$;

CREATE OR REPLACE FUNCTION agents.own_target(p_evaluation agents.evaluations, p_model_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.pinned_target(id, p_model_id, (p_evaluation.owner_lenser_id, p_evaluation.ai_lenser_id))
  from agents.targets
  where id = p_evaluation.target_id and not (definition ? 'prompts' and agents.is_ground_truth(p_evaluation.id));
$function$;

CREATE OR REPLACE FUNCTION agents.queue_run(p_evaluation agents.evaluations, p_run agents.evaluation_runs)
 RETURNS uuid
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  if p_run.output_set_id is null then
    p_run.pinned_target := coalesce(p_run.pinned_target, agents.own_target(p_evaluation, p_run.model_id));
  end if;
  if p_run.pinned_target is null then
    p_run := agents.with_recorded_outputs(p_evaluation.id, p_run);
  else
    p_run.label := concat_ws(
      ' on ',
      p_run.pinned_target #>> array['targets', p_run.pinned_target ->> 'root', 'name'],
      p_run.pinned_target #>> '{model_override, label}'
    );
  end if;
  p_run.iterations := coalesce(p_run.iterations, p_evaluation.iterations);
  return agents.insert_run(p_evaluation, p_run);
end $function$;

CREATE OR REPLACE FUNCTION agents.run_with_options(p_options jsonb, p_more_keys jsonb)
 RETURNS agents.evaluation_runs
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs;
begin
  perform agents.require_no_problem(agents.shape_problem('the run', p_options, p_more_keys || '{
    "origin": "object?", "runner_id": "string?", "reserved": "boolean?", "judge_model": "object?",
    "embedding_model": "object?"
  }'));
  v_run.origin := p_options -> 'origin';
  perform agents.require_no_problem(agents.shape_problem(
    'the origin', coalesce(v_run.origin, '{}'),
    '{"commit": "string?", "branch": "string?", "dirty": "boolean?", "label": "string?"}'
  ));
  v_run.runner_id := p_options ->> 'runner_id';
  perform agents.require_own_runner(v_run.runner_id) where v_run.runner_id is not null;
  v_run.is_reserved := v_run.runner_id is not null and p_options -> 'reserved' = 'true';
  perform agents.valid_model(value) from jsonb_each(p_options) where key in ('judge_model', 'embedding_model');
  v_run.chosen_models := jsonb_build_object('judge', p_options -> 'judge_model', 'embedding', p_options -> 'embedding_model');
  return v_run;
end $function$;

CREATE OR REPLACE FUNCTION agents.valid_stop_early(p_evaluation_id uuid, p_given jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_baseline_id uuid := coalesce(
    (p_given ->> 'baseline_run_id')::uuid,
    (select run_id from agents.evaluation_baselines where evaluation_id = p_evaluation_id)
  );
begin
  perform agents.require_no_problem(agents.shape_problem(
    'stop_early', p_given, '{"seed": "number?", "margin": "number?", "suites": "number?", "baseline_run_id": "string?"}'
  ));
  perform agents.require(v_baseline_id is not null, 'Stopping early needs a baseline: use --set-baseline or --baseline');
  -- A baseline that came from a report is an upload.
  if not exists (
    select from agents.evaluation_runs where id = v_baseline_id and evaluation_id = p_evaluation_id and status = 'completed'
  ) then
    perform agents.upload_for_caller(v_baseline_id);
  end if;
  return '{"seed": 1, "suites": 1}' || p_given || jsonb_build_object('baseline_run_id', v_baseline_id);
end $function$;

CREATE OR REPLACE FUNCTION agents.resuming(p_evaluation_id uuid, p_run agents.evaluation_runs)
 RETURNS agents.evaluation_runs
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_earlier agents.evaluation_runs;
begin
  select * into v_earlier
  from agents.evaluation_runs
  where evaluation_id = p_evaluation_id and number > 0 and pinned_target is not null
    and agents.described_target(pinned_target) = agents.described_target(p_run.pinned_target)
  order by number desc
  limit 1;
  if not found then
    return p_run;
  end if;
  perform agents.finish_run(v_earlier.id, 'cancelled');
  p_run.resumed_run_ids := v_earlier.id || case
    when v_earlier.result_count < v_earlier.case_count * v_earlier.iterations then v_earlier.resumed_run_ids
  end;
  p_run.iterations := coalesce(p_run.iterations, v_earlier.iterations);
  p_run.selection := coalesce(p_run.selection, agents.same_selection(v_earlier));
  return p_run;
end $function$;

CREATE OR REPLACE FUNCTION agents.same_selection(p_run agents.evaluation_runs)
 RETURNS jsonb
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select jsonb_build_object('like_run', p_run.id) where p_run.selection <> '{}';
$function$;

CREATE OR REPLACE FUNCTION agents.queue_as_asked(p_evaluation_id uuid, p_output_set_id uuid, p_options jsonb)
 RETURNS uuid
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_evaluation agents.evaluations := agents.lock_evaluation(p_evaluation_id);
  v_holder agents.holder := (v_evaluation.owner_lenser_id, v_evaluation.ai_lenser_id);
  v_run agents.evaluation_runs := agents.run_with_options(p_options, '{
    "model_id": "string?", "iterations": "number?", "concurrency": "number?", "target_id": "string?", "target": "object?",
    "selection": "object?", "resume": "boolean?", "stop_early": "object?", "trial": "boolean?"
  }');
begin
  if p_options ? 'model_id' then
    v_run.model_id := (agents.model_for_caller((p_options ->> 'model_id')::uuid)).id;
  end if;
  v_run.concurrency := p_options -> 'concurrency';
  perform agents.require(coalesce(v_run.concurrency, 1) between 1 and 1000, 'Concurrency must be from 1 to 1000');
  v_run.iterations := agents.valid_iterations((p_options -> 'iterations')::integer);
  v_run.output_set_id := p_output_set_id;
  v_run.selection := agents.valid_selection(p_options -> 'selection');
  v_run.stop_early := agents.valid_stop_early(p_evaluation_id, p_options -> 'stop_early');

  perform agents.require(
    num_nonnulls(p_output_set_id, p_options -> 'target', p_options -> 'target_id') <= 1,
    'Give a run one of outputs, target and target_id'
  );
  if p_options ? 'target' then
    v_run.pinned_target := agents.brought_target(p_options -> 'target', v_holder);
  elsif p_options ? 'target_id' then
    v_run.pinned_target := agents.pinned_target(
      (agents.target_for_caller((p_options ->> 'target_id')::uuid)).id, v_run.model_id, v_holder
    );
  end if;
  if p_options -> 'resume' = 'true' and p_output_set_id is null then
    v_run.pinned_target := coalesce(v_run.pinned_target, agents.own_target(v_evaluation, v_run.model_id));
    v_run := agents.resuming(p_evaluation_id, v_run);
  end if;
  if p_options -> 'trial' = 'true' then
    delete from agents.evaluation_runs
    where evaluation_id = p_evaluation_id and number < 0 and completed_at < now() - interval '1 day';
    select least(min(number), 0) - 1 into v_run.number from agents.evaluation_runs where evaluation_id = p_evaluation_id;
  end if;

  v_run.id := agents.queue_run(v_evaluation, v_run);
  update agents.runner_calls
  set work_id = v_run.id
  where work_id = v_run.resumed_run_ids[1] and v_run.id is not null;
  return v_run.id;
exception when invalid_text_representation then
  raise invalid_parameter_value using message = sqlerrm;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_queue_evaluation_run(p_evaluation_id uuid, p_model_id uuid DEFAULT NULL::uuid, p_output_set_id uuid DEFAULT NULL::uuid, p_iterations integer DEFAULT NULL::integer, p_concurrency integer DEFAULT NULL::integer, p_options jsonb DEFAULT '{}'::jsonb)
 RETURNS uuid
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run_id uuid := agents.queue_as_asked(
    p_evaluation_id, p_output_set_id,
    coalesce(p_options, '{}') || jsonb_strip_nulls(
      jsonb_build_object('model_id', p_model_id, 'iterations', p_iterations, 'concurrency', p_concurrency)
    )
  );
begin
  perform agents.require(v_run_id is not null, 'The selection holds no case');
  return v_run_id;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_run_evaluation(p_evaluation_id uuid, p_model_id uuid DEFAULT NULL::uuid)
 RETURNS uuid
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select public.fn_queue_evaluation_run(p_evaluation_id, p_model_id);
$function$;

CREATE OR REPLACE FUNCTION public.fn_rescore_run(p_run_id uuid, p_options jsonb DEFAULT '{}'::jsonb)
 RETURNS uuid
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_evaluation agents.evaluations := agents.lock_evaluation((agents.run_for_caller(p_run_id)).evaluation_id);
  v_source agents.evaluation_runs := agents.run_for_caller(p_run_id);
  v_run agents.evaluation_runs := agents.run_with_options(coalesce(p_options, '{}'), '{}');
begin
  perform agents.require(v_source.completed_at is not null, 'This run has not finished');
  perform agents.require(v_source.result_count > 0, 'This run has no outputs to rescore');
  perform agents.require(v_source.number > 0, 'A trial cannot be rescored');
  v_run.rescored_run_id := p_run_id;
  v_run.iterations := v_source.iterations;
  v_run.origin := coalesce(v_source.origin || v_run.origin, v_source.origin, v_run.origin);
  v_run.label := format('Run %s, rescored', v_source.number);
  v_run.selection := case
    when v_source.summary ? 'stopped_early' then jsonb_build_object('ids', array(
      select user_defined_id
      from agents.evaluation_case_results
      where evaluation_run_id = p_run_id
      group by user_defined_id
      having count(*) = v_source.iterations
    ))
    else agents.same_selection(v_source)
  end;
  v_run.id := agents.insert_run(v_evaluation, v_run);
  perform agents.require(v_run.id is not null, 'This run''s cases have all been removed');
  return v_run.id;
exception when invalid_text_representation then
  raise invalid_parameter_value using message = sqlerrm;
end $function$;

CREATE OR REPLACE FUNCTION agents.described_target(p_pinned jsonb)
 RETURNS jsonb
 LANGUAGE sql
 IMMUTABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with names as (
    select id, part -> 'name' as name from jsonb_each(p_pinned -> 'targets') as parts (id, part)
  )
  select jsonb_build_object(
    'name', p_pinned #> array['targets', p_pinned ->> 'root', 'name'],
    'parts', jsonb_object_agg(
      part ->> 'name',
      definition - '{model_id, tool_ids, member_ids, nodes, timeout_ms}'::text[] || jsonb_strip_nulls(jsonb_build_object(
        'type', part -> 'target_type',
        'model', case when definition ?| '{template, instructions, prompts}' then
          coalesce(nullif(p_pinned -> 'model_override', 'null'), p_pinned #> array['models', definition ->> 'model_id'])
            - '{id, label, input_price, output_price}'::text[]
        end,
        'tools', (select jsonb_agg(name order by name) from names where definition -> 'tool_ids' ? id),
        'members', (
          select jsonb_agg(name order by place)
          from jsonb_array_elements_text(definition -> 'member_ids') with ordinality as member (id, place)
          join names using (id)
        ),
        'nodes', (
          select jsonb_object_agg(key, name)
          from jsonb_to_recordset(definition -> 'nodes') as node (key text, target_id text)
          join names on id = target_id
        )
      ))
    )
  )
  from jsonb_each(p_pinned -> 'targets') as parts (id, part), jsonb_extract_path(part, 'definition') as definition;
$function$;

CREATE OR REPLACE FUNCTION agents.run_setup(p_run agents.evaluation_runs)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with recursive sources as (
    select p_run.pinned_target as pinned, p_run.rescored_run_id as next_id
    union all
    select pinned_target, rescored_run_id from sources join agents.evaluation_runs on id = next_id
  )
  select jsonb_build_object(
    'target', (select agents.described_target(pinned) from sources where pinned is not null),
    'judge', p_run.scoring_models -> 'judge',
    'embedding', p_run.scoring_models -> 'embedding'
  );
$function$;

CREATE OR REPLACE FUNCTION agents.run_json(p_run agents.evaluation_runs)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_baseline agents.evaluation_baselines;
begin
  select * into v_baseline from agents.evaluation_baselines where evaluation_id = p_run.evaluation_id;
  return to_jsonb(p_run) - '{pinned_target, runner_id, is_reserved, chosen_models, resumed_run_ids}'::text[]
  || jsonb_build_object(
    'resumed_run_id', p_run.resumed_run_ids[1],
    'is_trial', p_run.number < 0,
    'awaits_runner', case when p_run.completed_at is null then agents.awaits_runner(p_run) else false end,
    'rubric_version', (select version from agents.evaluation_rubrics where id = p_run.rubric_id),
    'is_baseline', p_run.id is not distinct from v_baseline.run_id,
    'delta', case when not p_run.is_partial then (p_run.score - v_baseline.score)::float8 end
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_get_evaluation_run(p_run_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.run_json(run) || jsonb_build_object('setup', agents.run_setup(run)) from agents.run_for_caller(p_run_id) as run;
$function$;

CREATE OR REPLACE FUNCTION public.fn_list_evaluation_runs(p_evaluation_id uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.evaluation_for_caller(p_evaluation_id);
  select agents.page(
    array(
      select (number, agents.run_json(run))::agents.page_row
      from (
        select number, run
        from agents.evaluation_runs as run
        where evaluation_id = p_evaluation_id and number > 0 and number < agents.cursor_part(p_cursor, 1, 2147483647)
        order by number desc
        limit agents.rows_to_fetch(p_limit)
      ) as listed
    ),
    p_limit,
    (select count(*) from agents.evaluation_runs where evaluation_id = p_evaluation_id and number > 0)
  );
$function$;

CREATE OR REPLACE FUNCTION public.fn_cancel_evaluation_run(p_run_id uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs := agents.run_for_caller(p_run_id);
begin
  perform agents.require(v_run.status not in ('completed', 'failed'), format('This run has already %s', v_run.status));
  perform agents.finish_run(p_run_id, 'cancelled');
  return public.fn_get_evaluation_run(p_run_id);
end $function$;

CREATE OR REPLACE FUNCTION agents.reason_to_keep(p_run agents.evaluation_runs)
 RETURNS text
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select case
    when p_run.completed_at is null then 'this run has not finished. Cancel it first'
    when exists (select from agents.evaluation_baselines where run_id = p_run.id) then 'this run is the baseline'
    when exists (
      select from agents.evaluation_runs where status in ('queued', 'running') and rescored_run_id = p_run.id
    ) then 'this run is being rescored'
    when exists (
      select from agents.evaluation_runs where status in ('queued', 'running') and p_run.id = any (resumed_run_ids)
    ) then 'this run is being resumed'
  end;
$function$;

CREATE OR REPLACE FUNCTION public.fn_delete_evaluation_run(p_run_id uuid)
 RETURNS void
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
  select agents.lock_evaluation((agents.run_for_caller(p_run_id)).evaluation_id);
  select agents.require_no_problem(agents.reason_to_keep(agents.run_for_caller(p_run_id)));
  delete from agents.evaluation_runs where id = p_run_id;
$function$;

CREATE OR REPLACE FUNCTION public.fn_get_evaluation_baseline(p_evaluation_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.evaluation_for_caller(p_evaluation_id);
  select to_jsonb(baseline) from agents.evaluation_baselines as baseline where evaluation_id = p_evaluation_id;
$function$;

CREATE OR REPLACE FUNCTION public.fn_set_evaluation_baseline(p_evaluation_id uuid, p_run_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.lock_evaluation(p_evaluation_id), agents.run_for_caller(p_run_id);
  insert into agents.evaluation_baselines as baseline (evaluation_id, run_id, set_by)
  values (p_evaluation_id, p_run_id, agents.ensure_profile(agents.caller_id()))
  on conflict (evaluation_id) do update set run_id = excluded.run_id, set_by = excluded.set_by, set_at = now()
  returning to_jsonb(baseline);
$function$;

CREATE OR REPLACE FUNCTION public.fn_clear_evaluation_baseline(p_evaluation_id uuid)
 RETURNS void
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.lock_evaluation(p_evaluation_id);
  delete from agents.evaluation_baselines where evaluation_id = p_evaluation_id;
$function$;

CREATE OR REPLACE FUNCTION public.fn_prune_evaluation_runs(p_evaluation_id uuid, p_keep integer DEFAULT NULL::integer, p_before timestamp with time zone DEFAULT NULL::timestamp with time zone, p_dry_run boolean DEFAULT false)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run_ids uuid[];
  v_set_ids uuid[];
begin
  perform agents.lock_evaluation(p_evaluation_id);
  perform agents.require(num_nonnulls(p_keep, p_before) > 0, 'Say which runs to delete, with p_keep, p_before or both');
  perform agents.require(coalesce(p_keep, 0) >= 0, 'p_keep must be 0 or more');

  v_run_ids := array(
    select (run).id
    from (
      select run
      from agents.evaluation_runs as run
      where evaluation_id = p_evaluation_id
      order by number desc
      offset p_keep
    ) as older
    where (run).created_at < coalesce(p_before, 'infinity') and agents.reason_to_keep(run) is null
  );
  -- The newest set stays, since it is what the next run scores when there is no target.
  v_set_ids := array(
    select id
    from (select id from agents.output_sets where evaluation_id = p_evaluation_id order by id desc offset 1) as older
    where not exists (
      select from agents.evaluation_runs as run where output_set_id = older.id and run.id <> all (v_run_ids)
    )
  );

  if p_dry_run is not true then
    delete from agents.evaluation_runs where id = any (v_run_ids);
    delete from agents.output_sets where id = any (v_set_ids);
  end if;
  return jsonb_build_object('runs', cardinality(v_run_ids), 'output_sets', cardinality(v_set_ids));
end $function$;

CREATE OR REPLACE FUNCTION agents.case_as_run(p_case_id uuid, p_cases_version integer)
 RETURNS agents.case_states
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  return (
    select state
    from agents.case_states as state
    where case_id = p_case_id and since_version <= p_cases_version and p_cases_version < until_version
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.fields_of(r agents.evaluation_case_results)
 RETURNS agents.result_fields
 LANGUAGE sql
 IMMUTABLE
AS $function$
  select (
    r.id, r.evaluation_run_id, r.case_id, r.iteration, r.user_defined_id, r.weight, r.tags,
    r.group_name, r.case_hash, r.score, r.passed, r.has_failed, r.error, r.criteria,
    r.output, r.tool_calls, r.latency_ms, r.input_tokens, r.output_tokens, r.cost
  )::agents.result_fields;
$function$;

CREATE OR REPLACE FUNCTION agents.result_json(p_result agents.evaluation_case_results)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select to_jsonb(agents.fields_of(p_result)) || coalesce(p_result.details, '{}');
$function$;

CREATE OR REPLACE FUNCTION agents.result_preview(p_result agents.evaluation_case_results, p_cases_version integer)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION agents.results_after(p_run_id uuid, p_only_failed boolean, p_cursor text, p_limit integer)
 RETURNS TABLE(cursor text, result agents.evaluation_case_results)
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET enable_seqscan TO 'off'
 SET enable_bitmapscan TO 'off'
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION public.fn_get_evaluation_results(p_run_id uuid, p_only_failed boolean DEFAULT false, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.page(
    array(
      select (cursor, agents.result_preview(result, run.cases_version))::agents.page_row
      from agents.results_after(p_run_id, p_only_failed, p_cursor, p_limit)
    ),
    p_limit,
    case when p_only_failed then run.failed_result_count else run.result_count end
  )
  from agents.run_for_caller(p_run_id) as run;
$function$;

CREATE OR REPLACE FUNCTION public.fn_export_results_as_json(p_run_id uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 1000)
 RETURNS json
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
$function$;

CREATE OR REPLACE FUNCTION public.fn_export_evaluation_results(p_run_id uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 1000)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select public.fn_export_results_as_json(p_run_id, p_cursor, p_limit)::jsonb;
$function$;

CREATE OR REPLACE FUNCTION public.fn_get_case_result(p_result_id uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION agents.valid_cases_version(p_evaluation_id uuid, p_version integer)
 RETURNS integer
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_found(coalesce(p_version between 1 and cases_version, true), 'cases version', p_version::text)
  from agents.evaluation_for_caller(p_evaluation_id);
  select coalesce(p_version, cases_version) from agents.evaluations where id = p_evaluation_id;
$function$;

CREATE OR REPLACE FUNCTION public.fn_list_cases_versions(p_evaluation_id uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.page(
    array(
      select (version, to_jsonb(listed) || jsonb_build_object('email', agents.email_of(created_by)))::agents.page_row
      from agents.cases_versions as listed
      where evaluation_id = p_evaluation_id and version < agents.cursor_part(p_cursor, 1, 2147483647)
      order by version desc
      limit agents.rows_to_fetch(p_limit)
    ),
    p_limit,
    evaluation.cases_version
  )
  from agents.evaluation_for_caller(p_evaluation_id) as evaluation;
$function$;

CREATE OR REPLACE FUNCTION agents.state_json(p_state agents.case_states)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select jsonb_build_object(
    'user_defined_id', p_state.user_defined_id,
    'input', agents.keep_digits(p_state.input),
    'expected', agents.keep_digits(p_state.expected),
    'weight', p_state.weight,
    'tags', p_state.tags,
    'checks', p_state.checks,
    'group', p_state.group_name,
    'turns', agents.keep_digits(p_state.conversation -> 'turns'),
    'simulated_user', p_state.conversation -> 'simulated_user'
  )
  where p_state.case_id is not null;
$function$;

CREATE OR REPLACE FUNCTION public.fn_list_cases_at_version(p_evaluation_id uuid, p_version integer DEFAULT NULL::integer, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 500)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_version integer := agents.valid_cases_version(p_evaluation_id, p_version);
  v_position integer := agents.cursor_part(p_cursor, 1, 0);
  v_slot integer := agents.cursor_part(p_cursor, 2, 0);
begin
  return agents.page(
    array(
      select (position || ':' || slot, agents.state_json(state))::agents.page_row
      from (
        select position, slot, state
        from agents.case_states as state
        where evaluation_id = p_evaluation_id and since_version <= v_version and v_version < until_version
          and position >= v_position and (position, slot) > (v_position, v_slot)
        order by position, slot
        limit agents.rows_to_fetch(p_limit)
      ) as listed
    ),
    p_limit,
    (
      select coalesce(sum(added - removed), 0)
      from agents.cases_versions
      where evaluation_id = p_evaluation_id and version <= v_version
    )
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_list_version_changes(p_evaluation_id uuid, p_version integer, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_version integer := agents.valid_cases_version(p_evaluation_id, p_version);
  v_slot integer := agents.cursor_part(p_cursor, 1, 0);
begin
  return agents.page(
    array(
      select (slot, jsonb_build_object(
        'user_defined_id', user_defined_id,
        'before', agents.state_json(agents.case_as_run(case_id, v_version - 1)),
        'after', agents.state_json(agents.case_as_run(case_id, v_version))
      ))::agents.page_row
      from (
        select distinct slot, case_id, user_defined_id
        from agents.case_states
        where evaluation_id = p_evaluation_id and v_version in (since_version, until_version) and slot > v_slot
        order by slot
        limit agents.rows_to_fetch(p_limit)
      ) as changed
    ),
    p_limit,
    (
      select added + changed + removed
      from agents.cases_versions
      where evaluation_id = p_evaluation_id and version = v_version
    )
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_restore_cases_version(p_evaluation_id uuid, p_version integer)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_version integer := agents.valid_cases_version(p_evaluation_id, p_version);
  v_upload_id uuid := public.fn_upload_rows('[]');
begin
  insert into agents.upload_chunks (upload_id, rows_before, rows)
  select v_upload_id, min(place) - 1, jsonb_agg(body order by place)
  from (
    select
      jsonb_build_object(
        'user_defined_id', user_defined_id, 'input', input, 'expected', expected, 'weight', weight, 'tags', tags,
        'checks', checks, 'group', group_name
      ) || coalesce(conversation, '{}') as body,
      row_number() over in_order as place,
      sum(byte_size + 100) over in_order / 4000000 as chunk
    from agents.case_states
    where evaluation_id = p_evaluation_id and since_version <= v_version and v_version < until_version
    window in_order as (order by position, slot)
  ) as cases
  group by chunk;
  return public.fn_import_evaluation_cases(p_evaluation_id, v_upload_id);
end $function$;

CREATE OR REPLACE FUNCTION agents.log_gamma(p_x double precision)
 RETURNS double precision
 LANGUAGE plpgsql
 IMMUTABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_x float8 := p_x;
  v_shift float8 := 0;
begin
  while v_x < 20 loop
    v_shift := v_shift + ln(v_x);
    v_x := v_x + 1;
  end loop;
  return (v_x - 0.5) * ln(v_x) - v_x + ln(2 * pi()) / 2 - v_shift
    + 1 / (12 * v_x) - 1 / (360 * v_x ^ 3) + 1 / (1260 * v_x ^ 5) - 1 / (1680 * v_x ^ 7);
end $function$;

CREATE OR REPLACE FUNCTION agents.incomplete_beta(p_x double precision, p_a double precision, p_b double precision)
 RETURNS double precision
 LANGUAGE plpgsql
 IMMUTABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_log_front float8;
  v_term float8;
  v_upper float8 := 1;
  v_lower float8 := 0;
  v_fraction float8 := 1;
  m integer;
begin
  if p_x <= 0 then
    return 0;
  elsif p_x > (p_a + 1) / (p_a + p_b + 2) + 1e-12 then
    return 1 - agents.incomplete_beta(1 - p_x, p_b, p_a);
  end if;

  v_log_front := p_a * ln(p_x) + p_b * ln(1 - p_x) - ln(p_a)
    + agents.log_gamma(p_a + p_b) - agents.log_gamma(p_a) - agents.log_gamma(p_b);
  if v_log_front < -690 then
    return 0; -- exp() raises an error where it would underflow.
  end if;

  for step in 1..10000 loop
    m := step / 2;
    v_term := p_x * case when step % 2 = 0 then m * (p_b - m) else -(p_a + m) * (p_a + p_b + m) end
      / ((p_a + step - 1) * (p_a + step));
    v_lower := 1 / (1 + v_term * v_lower);
    v_upper := 1 + v_term / v_upper;
    v_fraction := v_fraction * v_upper * v_lower;
    exit when abs(v_upper * v_lower - 1) < 1e-15;
  end loop;
  return exp(v_log_front) / v_fraction;
end $function$;

CREATE OR REPLACE FUNCTION agents.t_p_value(p_t double precision, p_degrees double precision)
 RETURNS double precision
 LANGUAGE sql
 IMMUTABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.incomplete_beta(p_degrees / (p_degrees + p_t * p_t), p_degrees / 2, 0.5);
$function$;

CREATE OR REPLACE FUNCTION agents.t_critical(p_degrees double precision)
 RETURNS double precision
 LANGUAGE plpgsql
 IMMUTABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_low float8 := 1.95;
  v_high float8 := 12.71;
begin
  while v_high - v_low > 1e-10 loop
    if agents.t_p_value((v_low + v_high) / 2, p_degrees) > 0.05 then
      v_low := (v_low + v_high) / 2;
    else
      v_high := (v_low + v_high) / 2;
    end if;
  end loop;
  return v_high;
end $function$;

CREATE OR REPLACE FUNCTION agents.sign_p_value(p_down bigint, p_up bigint)
 RETURNS double precision
 LANGUAGE sql
 IMMUTABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select case
    when p_down = p_up then 1
    else least(1, 2 * agents.incomplete_beta(0.5, greatest(p_down, p_up), least(p_down, p_up) + 1))
  end;
$function$;

CREATE OR REPLACE FUNCTION agents.normal_p_value(p_z double precision)
 RETURNS double precision
 LANGUAGE sql
 IMMUTABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.t_p_value(p_z, 1e6);
$function$;

CREATE OR REPLACE FUNCTION agents.holm(p_values double precision[])
 RETURNS double precision[]
 LANGUAGE sql
 IMMUTABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select array_agg(adjusted order by place)
  from (
    select place, case when p is not null then least(1, max(scaled) over (order by p)) end as adjusted
    from (
      select place, p, p * (count(p) over () + 1 - row_number() over (order by p)) as scaled
      from unnest(p_values) with ordinality as given (p, place)
    ) as ranked
  ) as stepped;
$function$;

CREATE OR REPLACE FUNCTION agents.room_for_error(p_variance double precision, p_count double precision, p_room double precision)
 RETURNS double precision
 LANGUAGE sql
 IMMUTABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select case when p_room < 1e-9 then 0 else (sqrt(b * b + 4 * a * z2 * p_variance) - b) / (2 * a) end
  from
    (values (1.959964::float8 ^ 2)) as normal (z2),
    lateral (values (p_count + z2, z2 * (p_variance / greatest(p_room, 1e-9) - p_room))) as quadratic (a, b);
$function$;

CREATE OR REPLACE FUNCTION agents.subset_sums(p_sizes double precision[])
 RETURNS double precision[]
 LANGUAGE plpgsql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_sums float8[] := '{0}';
  v_size float8;
begin
  foreach v_size in array p_sizes loop
    v_sums := v_sums || array(select total + v_size from unnest(v_sums) as total);
  end loop;
  return v_sums;
end $function$;

CREATE OR REPLACE FUNCTION agents.counted_p_value(p_sizes double precision[], p_total double precision)
 RETURNS double precision
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with halves as materialized (
    select
      agents.subset_sums(p_sizes[:cardinality(p_sizes) / 2]) as first_sums,
      array(select unnest(agents.subset_sums(p_sizes[cardinality(p_sizes) / 2 + 1:])) order by 1) as second_sums,
      (select (sum(size) - p_total) / 2 + 1e-9 from unnest(p_sizes) as size) as most_against
  )
  select least(1, 2 * sum(width_bucket(most_against - first_sum, second_sums)) / 2::float8 ^ cardinality(p_sizes))
  from halves, unnest(first_sums) as first_sum;
$function$;

CREATE OR REPLACE FUNCTION agents.saddlepoint_p_value(p_sizes double precision[], p_total double precision)
 RETURNS double precision
 LANGUAGE plpgsql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_total float8 := p_total - (select min(size) from unnest(p_sizes) as size);
  v_tilt float8 := 0;
  v record;
  v_root float8;
begin
  if v_total < 0.01 then
    return 1;
  end if;
  for step in 1..100 loop
    select
      sum(size * tanh(tilted)) as mean,
      sum((size / cosh(least(tilted, 100))) ^ 2) as variance,
      sum(tilted + ln((1 + exp(-2 * least(tilted, 100))) / 2)) as cumulant
    into v
    from unnest(p_sizes) as size, lateral (values (v_tilt * size)) as scaled (tilted);
    exit when v_total - v.mean < 1e-12 * v_total;
    v_tilt := v_tilt + (v_total - v.mean) / v.variance;
  end loop;
  v_root := sqrt(2 * (v_tilt * v_total - v.cumulant));
  return greatest(
    agents.normal_p_value(greatest(v_root + ln(v_tilt * sqrt(v.variance) / v_root) / v_root, 0)),
    2::float8 ^ greatest(1 - cardinality(p_sizes), -1000)
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.sign_flip_p_value(p_moves double precision[])
 RETURNS double precision
 LANGUAGE plpgsql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v record;
  v_sizes float8[];
begin
  select
    count(*) filter (where move < 0) as down, count(*) filter (where move > 0) as up, abs(sum(move)) as total,
    min(abs(move)) as smallest, max(abs(move)) as largest, sum(move * move) as variance
  into v
  from unnest(p_moves) as move;
  if v.largest is null or v.smallest > v.largest * (1 - 1e-9) then
    return agents.sign_p_value(v.down, v.up);
  end if;

  v_sizes := array(select greatest(abs(move) / v.largest, 1e-12) from unnest(p_moves) as move);
  return case
    when v.down + v.up <= 20 then agents.counted_p_value(v_sizes, v.total / v.largest)
    -- The total is close to normal once it is spread over the like of 50 equal moves.
    when (select sum(size ^ 2) ^ 2 / sum(size ^ 4) from unnest(v_sizes) as size) >= 50
      then agents.normal_p_value(v.total / sqrt(v.variance))
    else agents.saddlepoint_p_value(v_sizes, v.total / v.largest)
  end;
end $function$;

CREATE OR REPLACE FUNCTION agents.verdict(p_p_value double precision, p_difference double precision, p_has_moved boolean)
 RETURNS text
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select case
    when not p_has_moved then 'unchanged'
    when p_p_value < 0.05 then case when p_difference < 0 then 'regressed' else 'improved' end
    else 'inconclusive'
  end;
$function$;

CREATE OR REPLACE FUNCTION agents.test_reach(p_pairs double precision, p_variance double precision, p_difference double precision, p_moves double precision[], p_pass_rate double precision, OUT detectable_change double precision, OUT growth double precision)
 RETURNS record
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select
    greatest((b + sqrt(b * b + 4 * a * k2 * p_variance)) / (2 * a) + step, k2 * usual_move),
    case when abs(p_difference) > 1e-9 then
      greatest((k2 * p_variance / p_difference ^ 2 + 2) / p_pairs, k2 * usual_move / abs(p_difference))
    end
  from
    (values (2.9::float8 ^ 2)) as errors (k2),
    -- Graded totals that come in steps lose one step to ties.
    (
      select
        sum(move * move) / sum(abs(move)) as usual_move,
        case when p_pass_rate is null then 2 * min(abs(move)) else 0 end as step
      from unnest(p_moves) as move
    ) as moves,
    -- Scores of 0 and 1, which come with a pass rate, can change only by more flips, and those add to the variance.
    lateral (values (
      greatest(p_pairs - 2, 1) + case when p_pass_rate is null then 0 else k2 end,
      k2 * greatest(1 - p_variance / p_pass_rate, 0)
    )) as quadratic (a, b);
$function$;

CREATE OR REPLACE FUNCTION agents.paired_test(p_before double precision[], p_after double precision[], p_weights double precision[])
 RETURNS jsonb
 LANGUAGE plpgsql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v record;
  v_error float8;
  v_degrees float8;
  v_margin float8;
  v_variance float8;
  v_p float8;
  v_verdict text;
  v_reach record;
  v_method text;
begin
  select
    count(*) as pairs,
    array_agg(weight * (later - earlier)) filter (where abs(later - earlier) > 1e-9) as moves,
    sum(weight * (later - earlier)) / sum(weight) as mean,
    sum(weight * earlier) / sum(weight) as baseline_score,
    sum(weight) as weight,
    sum(weight) ^ 2 / sum(weight * weight) as effective_pairs,
    bool_and(earlier in (0, 1) and later in (0, 1)) as is_binary,
    min(weight) = max(weight) as is_even,
    max(later - earlier) - min(later - earlier) < 1e-9 as is_constant
  into v
  from unnest(p_before, p_after, p_weights) as pair (earlier, later, weight);

  -- Unequal weights count as Kish's effective number of cases. With equal weights this is the paired t's interval.
  if v.pairs > 1 then
    v_degrees := greatest(v.effective_pairs - 1, 1);
    select sqrt(sum((weight * (later - earlier - v.mean)) ^ 2) * (v_degrees + 1) / v_degrees) / v.weight into v_error
    from unnest(p_before, p_after, p_weights) as pair (earlier, later, weight);
    v_margin := case when v.is_constant then 0 else agents.t_critical(v_degrees) * v_error end;
  end if;
  v_variance := coalesce(v_error ^ 2 * v.effective_pairs, 0);
  v_p := case when v.pairs > 0 then agents.sign_flip_p_value(v.moves) end;
  v_verdict := agents.verdict(v_p, v.mean, v.pairs = 0 or v.moves is not null);
  v_reach := agents.test_reach(
    v.effective_pairs, v_variance, v.mean,
    array(select move / v.weight from unnest(v.moves) as move where v_verdict = 'inconclusive'),
    case when v.is_binary then greatest(v.baseline_score, v.baseline_score + v.mean, 1e-9) end
  );

  v_method := case
    when v.is_binary and v.is_even then 'mcnemar'
    when v.is_constant and (v.is_even or v.moves is null) then 'sign'
    when v.pairs > 0 then 'sign_flip'
  end;

  return jsonb_build_object(
    'mean_difference', v.mean,
    'interval', case when v_margin is not null then array[v.mean - v_margin, v.mean + v_margin] end,
    'possible_drop', case when v.pairs > 0 then least(1, greatest(
      0, greatest(v_margin, agents.room_for_error(v_variance, v.effective_pairs, 1 + v.mean)) - v.mean
    )) end,
    'p_value', v_p,
    'method', v_method,
    'test', nullif(v_method, 'sign_flip'), -- Clients of 0.1.0 refuse a name that they do not know.
    'verdict', v_verdict,
    -- It takes six moves in one direction to reach 0.05, so fewer pairs can show no change at all.
    'detectable_change', case
      when v_verdict = 'inconclusive' and v.pairs >= 6 and v_reach.detectable_change <= 1 then v_reach.detectable_change
    end,
    'growth', case when v_verdict = 'inconclusive' then v_reach.growth end,
    'standard_error', v_error,
    'is_binary', v.is_binary
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.stakes()
 RETURNS TABLE(fraction double precision, share double precision)
 LANGUAGE sql
 IMMUTABLE ROWS 5
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  values (0.05::float8, 0.1::float8), (0.2, 0.15), (0.45, 0.25), (0.65, 0.35), (0.9, 0.15);
$function$;

CREATE OR REPLACE FUNCTION agents.first_proof(p_differences double precision[], p_weights double precision[], p_margin double precision, p_suites integer)
 RETURNS bigint
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET work_mem TO '64MB'
 SET extra_float_digits TO '1'
AS $function$
  select min(place)
  from (
    select place
    from (
      select
        place, claim,
        share * exp(greatest(-690, least(690,
          sum(ln(1 + fraction * weight * side * (difference - against) / (1 + side * against)))
            over (partition by claim, fraction order by place rows unbounded preceding)
        ))) as money
      from
        unnest(p_differences, p_weights) with ordinality as unit (difference, weight, place),
        (values (1, -1, 0), (2, 1, -least(coalesce(p_margin, 0), 0.999))) as claims (claim, side, against),
        agents.stakes()
    ) as gamblers
    group by place, claim
    having sum(money) >= p_suites / 0.0075
  ) as proofs;
$function$;

CREATE OR REPLACE FUNCTION agents.betting_test(p_differences double precision[], p_weights double precision[])
 RETURNS jsonb
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with recursive
  units as materialized (
    select difference, weight, count(*) as times
    from unnest(p_differences, p_weights) as unit (difference, weight)
    group by difference, weight
  ),
  -- A bisection for each end. Its first step bets against 0, and so gives the p-value.
  search (side, step, refuted, possible, money) as (
    select side, 0, -side::float8, side::float8, null::float8 from unnest(array[1, -1]) as side
    union all
    select
      side, step + 1,
      case when bets.money > 40 then middle else refuted end,
      case when bets.money > 40 then possible else middle end,
      bets.money
    from search, lateral (values ((refuted + possible) / 2)) as halfway (middle), lateral (
      select sum(share * exp(greatest(-690, least(690, (
        select sum(times * ln(1 + fraction * weight * side * (difference - middle) / (1 + side * middle))) from units
      ))))) as money
      from agents.stakes()
    ) as bets
    where step < 20
  )
  select jsonb_build_object(
    'mean_difference', mean,
    'interval', array[low, high],
    'possible_drop', greatest(-low, 0),
    'p_value', p_value,
    'method', 'betting',
    'test', null,
    'verdict', agents.verdict(p_value, mean, has_moved),
    'detectable_change', null
  )
  from (
    select
      min(refuted) filter (where step = 20 and side = 1) as low,
      min(refuted) filter (where step = 20 and side = -1) as high,
      least(1, 2 / max(money) filter (where step = 1)) as p_value
    from search
  ) as found, (
    select sum(times * weight * difference) / sum(times * weight) as mean, bool_or(abs(difference) > 1e-9) as has_moved
    from units
  ) as seen;
$function$;

CREATE OR REPLACE FUNCTION agents.comparable_cases(p_source_id uuid)
 RETURNS TABLE(user_defined_id text, place integer, draw integer, weight double precision, tags text[], group_name text, case_hash uuid, score double precision, noise double precision, has_failed boolean, is_flaky boolean, latency_ms double precision, tokens double precision, cost double precision)
 LANGUAGE sql
 STABLE ROWS 100000
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with source as (
    select exists (select from agents.evaluation_runs where id = p_source_id and iterations = 1) as is_single
  )
  select
    user_defined_id, position, draw, weight::float8, tags, group_name, case_hash, score::float8, null::float8,
    has_failed, false, latency_ms, (input_tokens + output_tokens)::float8, cost
  from agents.evaluation_case_results
  where evaluation_run_id = p_source_id and (select is_single from source)
  union all
  select
    user_defined_id, min(position), min(draw), min(weight)::float8, min(tags), min(group_name),
    min(case_hash::text)::uuid,
    case when count(score) = count(*) then avg(score::float8) end,
    var_samp(score::float8) / count(*),
    bool_or(has_failed),
    count(score) = count(*) and bool_or(has_failed) and not bool_and(has_failed),
    avg(latency_ms), avg(tokens::float8), avg(cost)
  from agents.comparable_results
  where source_id = p_source_id and not (select is_single from source)
  group by user_defined_id;
$function$;

CREATE OR REPLACE FUNCTION agents.case_pairs(p_run_id uuid, p_baseline_id uuid)
 RETURNS TABLE(user_defined_id text, place integer, draw integer, weight double precision, tags text[], group_name text, baseline_score double precision, score double precision, noise double precision, has_failed boolean, was_flaky boolean, is_flaky boolean, is_reweighted boolean, baseline_latency_ms double precision, latency_ms double precision, baseline_tokens double precision, tokens double precision, baseline_cost double precision, cost double precision, state text)
 LANGUAGE sql
 STABLE ROWS 100000
 SET search_path TO ''
 SET work_mem TO '64MB'
 SET extra_float_digits TO '1'
AS $function$
  select
    user_defined_id, run.place, run.draw, run.weight, run.tags, run.group_name, baseline.score, run.score,
    run.noise + baseline.noise, run.has_failed, baseline.is_flaky, run.is_flaky, run.weight <> baseline.weight,
    baseline.latency_ms, run.latency_ms, baseline.tokens, run.tokens, baseline.cost, run.cost,
    case
      when run.draw > (
        select (summary #>> '{stopped_early, cases}')::integer from agents.evaluation_runs where id = p_run_id
      ) then 'skipped'
      when baseline.user_defined_id is null then 'added'
      when run.user_defined_id is null then 'removed'
      when run.case_hash <> baseline.case_hash then 'changed'
      when run.score is null or baseline.score is null then 'errored'
      else 'paired'
    end
  from agents.comparable_cases(p_run_id) as run
  full join agents.comparable_cases(p_baseline_id) as baseline using (user_defined_id);
$function$;

CREATE OR REPLACE FUNCTION agents.described_model(p_model jsonb)
 RETURNS text
 LANGUAGE sql
 IMMUTABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select nullif(concat_ws(
    ' ', concat_ws('/', nullif(p_model ->> 'provider', 'default'), p_model ->> 'name'),
    nullif(p_model ->> 'parameters', '{}')
  ), '');
$function$;

CREATE OR REPLACE FUNCTION agents.run_facts(p_origin jsonb, p_setup jsonb)
 RETURNS TABLE(place integer, part text, name text, value text)
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  values
    (1, null, 'commit', left(p_origin ->> 'commit', 10) || case when p_origin -> 'dirty' = 'true' then ' (dirty)' else '' end),
    (2, null, 'branch', p_origin ->> 'branch'),
    (3, null, 'target', p_setup #>> '{target, name}'),
    (5, null, 'judge', agents.described_model(p_setup -> 'judge')),
    (6, null, 'embedding model', agents.described_model(p_setup -> 'embedding'))
  union all
  select
    4, case when part.key = p_setup #>> '{target, name}' then '' else part.key end, setting.key,
    case when setting.key = 'model' then agents.described_model(setting.value) else setting.value #>> '{}' end
  from jsonb_each(p_setup #> '{target, parts}') as part, jsonb_each(part.value) as setting;
$function$;

CREATE OR REPLACE FUNCTION agents.run_differences(p_run agents.evaluation_runs, p_baseline jsonb)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with
    earlier as (select * from agents.run_facts(p_baseline -> 'origin', p_baseline -> 'setup')),
    later as (select * from agents.run_facts(p_run.origin, agents.run_setup(p_run)))
  select coalesce(jsonb_agg(
    jsonb_build_object('name', concat_ws(' ', nullif(shared.part, ''), name), 'before', before, 'after', after)
    order by place, shared.part, name
  ), '[]')
  from (
    select place, coalesce(earlier.part, later.part) as part, name, earlier.value as before, later.value as after
    from (select *, coalesce(part, '') as owner from earlier) as earlier
    full join (select *, coalesce(part, '') as owner from later) as later using (place, owner, name)
  ) as shared
  where before <> after
    or before is distinct from after and part in (select part from earlier intersect select part from later);
$function$;

CREATE OR REPLACE FUNCTION agents.agent_version(p_run agents.evaluation_runs)
 RETURNS text
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select md5(agents.described_target(p_run.pinned_target)::text) || case
    when not p_run.pinned_target @? '$.targets.*.definition ? (exists(@.url) || exists(@.local))' then ''
    when p_run.origin -> 'dirty' is distinct from 'true' then p_run.origin ->> 'commit'
  end;
$function$;

CREATE OR REPLACE FUNCTION agents.paired_means(p_source_id uuid, p_unpaired text[])
 RETURNS TABLE(kind text, name text, score double precision)
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_summary jsonb := (select summary from agents.evaluation_runs where id = p_source_id and p_unpaired = '{}');
begin
  if v_summary is null then
    return query select means.kind, means.name, means.score from agents.part_means(p_source_id, p_unpaired) as means;
  else
    return query
    select 'criteria', mean ->> 'name', (mean -> 'score')::float8
    from jsonb_array_elements(v_summary -> 'criteria') as mean
    union all
    select 'fields', key, value::float8 from jsonb_each(v_summary -> 'fields');
  end if;
end $function$;

CREATE OR REPLACE FUNCTION agents.part_tests(p_run agents.evaluation_runs, p_baseline_id uuid, p_ids text[])
 RETURNS TABLE(kind text, name text, p_value double precision, gain double precision)
 LANGUAGE sql
 STABLE STRICT
 SET search_path TO ''
 SET work_mem TO '64MB'
 SET extra_float_digits TO '1'
AS $function$
  with rules as materialized (
    select rule ->> 'name' as name, rule ->> 'operator' as operator, (rule -> 'threshold')::float8 as threshold
    from agents.evaluation_rubrics, jsonb_array_elements(criteria) as rule
    where id = p_run.rubric_id and rule ->> 'operator' <> '>='
  ),
  case_moves as materialized (
    select
      part.kind, part.name, min(group_name) filter (where source_id = p_run.id) as group_name,
      min(weight) filter (where source_id = p_run.id)::float8
        * (avg(merit) filter (where source_id = p_run.id) - avg(merit) filter (where source_id = p_baseline_id)) as move
    from agents.comparable_results
    cross join jsonb_array_elements(criteria) as criterion
    left join rules on rules.name = criterion ->> 'name'
    cross join lateral (
      select 'criteria', criterion ->> 'name', (criterion -> 'score')::float8
      union all
      select 'fields', key, (value -> 'score')::float8 from jsonb_each(criterion -> 'fields')
    ) as part (kind, name, score)
    cross join lateral (
      values (case operator when '<=' then -part.score when '==' then -abs(part.score - threshold) else part.score end)
    ) as turned (merit)
    where source_id in (p_run.id, p_baseline_id)
      -- "is true" keeps this a hashed lookup. As a join it could be planned as a loop, on a run with no statistics.
      and (user_defined_id in (select unnest(p_ids))) is true
    group by user_defined_id, part.kind, part.name
    having abs(avg(merit) filter (where source_id = p_run.id) - avg(merit) filter (where source_id = p_baseline_id)) > 1e-9
  )
  select kind, name, agents.sign_flip_p_value(array_agg(move) filter (where abs(move) > 1e-12)), sum(move)
  from (
    select kind, name, move from case_moves where group_name is null
    union all
    select kind, name, sum(move) from case_moves where group_name is not null group by kind, name, group_name
  ) as units
  group by kind, name;
$function$;

CREATE OR REPLACE FUNCTION agents.criterion_and_field_changes(p_run agents.evaluation_runs, p_baseline_id uuid, p_unpaired text[], p_imperfect text[])
 RETURNS agents.part_change[]
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with means as (
    select kind, name, baseline.score as baseline_score, run.score
    from agents.paired_means(p_run.id, p_unpaired) as run
    full join agents.paired_means(p_baseline_id, p_unpaired) as baseline using (kind, name)
  ),
  tests as (
    select * from agents.part_tests(p_run, p_baseline_id, (select p_imperfect from means having count(*) > 1))
  )
  select array(
    select (
      kind, name, baseline_score, score, null,
      case when baseline_score + score is not null then coalesce(p_value, 1) end, gain
    )::agents.part_change
    from means left join tests using (kind, name)
  );
$function$;

CREATE OR REPLACE FUNCTION agents.judged_parts(p_parts agents.part_change[], p_test jsonb)
 RETURNS jsonb
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with parts as (
    select *, kind = 'criteria' and count(*) over (partition by kind) = 1 and p_value is not null as is_sole
    from unnest(p_parts) with ordinality as part
  ),
  family as materialized (
    select agents.holm(
      array_agg(case when not is_sole and p_test ->> 'method' <> 'betting' then p_value end order by ordinality)
    ) as p_values
    from parts
  )
  select '{"criteria": [], "fields": [], "tags": []}' || coalesce(jsonb_object_agg(kind, changes), '{}')
  from (
    select kind, jsonb_agg(
      jsonb_build_object(
        'name', name, 'baseline_score', baseline_score, 'score', score, 'delta', score - baseline_score,
        'p_value', case when is_sole then p_test -> 'p_value' else to_jsonb(adjusted) end,
        'verdict', case
          when is_sole then p_test ->> 'verdict'
          when adjusted is not null then agents.verdict(adjusted, gain, gain is not null)
        end
      ) || jsonb_strip_nulls(jsonb_build_object('cases', cases))
      order by name
    ) as changes
    from parts
    join (select adjusted, ordinality from family, unnest(p_values) with ordinality as adjusted) as holm using (ordinality)
    group by kind
  ) as grouped;
$function$;

CREATE OR REPLACE FUNCTION agents.warning(p_count bigint, p_noun text, p_text text)
 RETURNS text
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select format(p_text, agents.counted(p_count, p_noun)) where p_count > 0;
$function$;

CREATE OR REPLACE FUNCTION agents.usage_change(p_cases bigint, p_baseline_mean double precision, p_mean double precision)
 RETURNS jsonb
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select jsonb_build_object(
    'cases', p_cases, 'baseline_mean', p_baseline_mean, 'mean', p_mean, 'delta', p_mean - p_baseline_mean
  )
  where p_cases > 0;
$function$;

CREATE OR REPLACE FUNCTION agents.iterations_needed(p_iterations integer, p_growth double precision, p_noise_share double precision)
 RETURNS integer
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select needed::integer
  from
    (values (least(coalesce(p_noise_share, 1), 1))) as noise (share),
    lateral (values (share - 1 + 1 / p_growth)) as allowed (rest),
    lateral (values (greatest(ceil(p_iterations * share / greatest(rest, 1e-9)), p_iterations + 1))) as found (needed)
  where rest > 0 and needed <= 100;
$function$;

CREATE OR REPLACE FUNCTION agents.heaviest_unit(p_run agents.evaluation_runs)
 RETURNS double precision
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select greatest(max(heaviest) filter (where group_name is null), max(total) filter (where group_name is not null))
  from (
    select group_name, max(weight) as heaviest, sum(weight) as total
    from agents.case_states
    where evaluation_id = p_run.evaluation_id
      and since_version <= p_run.cases_version and p_run.cases_version < until_version
    group by group_name
  ) as groups;
$function$;

CREATE OR REPLACE FUNCTION agents.test_units(p_run agents.evaluation_runs, p_before double precision[], p_after double precision[], p_weights double precision[])
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select case
    when p_run.summary ? 'stopped_early' and p_before is not null then (
      select agents.betting_test(array_agg(later - earlier), array_agg(weight / (select agents.heaviest_unit(p_run))))
      from unnest(p_before, p_after, p_weights) as unit (earlier, later, weight)
    )
    else agents.paired_test(p_before, p_after, p_weights)
  end;
$function$;

CREATE OR REPLACE FUNCTION agents.comparison(p_run agents.evaluation_runs, p_baseline_id uuid, p_baseline jsonb)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET work_mem TO '64MB'
 SET extra_float_digits TO '1'
AS $function$
  with pairs as (select * from agents.case_pairs(p_run.id, p_baseline_id)),
  paired as not materialized (select * from pairs where state = 'paired'),
  units as (
    select baseline_score, score, weight from paired where group_name is null
    union all
    select sum(baseline_score * weight) / sum(weight), sum(score * weight) / sum(weight), sum(weight)
    from paired where group_name is not null group by group_name
  ),
  tested as materialized (
    select
      agents.test_units(p_run, array_agg(baseline_score), array_agg(score), array_agg(weight)) as test,
      count(*) as units
    from units
  ),
  totals as (
    select
      count(*) as paired,
      count(*) filter (where score < baseline_score - 1e-9) as regressed,
      count(*) filter (where score > baseline_score + 1e-9) as improved,
      array_agg(user_defined_id) filter (where least(score, baseline_score) < 1) as imperfect_ids,
      count(group_name) > 0 as has_groups,
      sum(baseline_score * weight) / sum(weight) as baseline_score,
      sum(noise * weight * weight) / sum(weight) ^ 2 as noise,
      jsonb_build_object(
        'latency_ms', agents.usage_change(
          regr_count(latency_ms, baseline_latency_ms),
          regr_avgx(latency_ms, baseline_latency_ms), regr_avgy(latency_ms, baseline_latency_ms)
        ),
        'tokens', agents.usage_change(
          regr_count(tokens, baseline_tokens), regr_avgx(tokens, baseline_tokens), regr_avgy(tokens, baseline_tokens)
        ),
        'cost', agents.usage_change(
          regr_count(cost, baseline_cost), regr_avgx(cost, baseline_cost), regr_avgy(cost, baseline_cost)
        )
      ) as usage
    from paired
  ),
  others as (
    select
      coalesce(array_agg(user_defined_id) filter (where state <> 'paired'), '{}') as ids,
      count(*) filter (where state = 'added' and p_baseline -> 'is_partial' is distinct from 'true') as added,
      count(*) filter (where state = 'removed' and not p_run.is_partial) as removed,
      count(*) filter (where state = 'changed') as changed,
      count(*) filter (where is_reweighted) as reweighted
    from pairs
    where state <> 'paired' or is_reweighted
  ),
  new_cases as (
    select jsonb_build_object(
      'cases', count(*), 'failed', count(*) filter (where has_failed), 'score', sum(score * weight) / sum(weight)
    )
    from pairs
    where state in ('added', 'changed') and score is not null
    having count(*) > 0
  ),
  tag_units as (
    select
      tag, count(*) as cases, sum(weight) as weight, sum(baseline_score * weight) as earlier, sum(score * weight) as later
    from paired, lateral (select distinct unnest(tags) as tag) as tagged
    where tags <> '{}'
    -- Without a group a case is its own unit, but those that did not move can be summed as one.
    group by tag, group_name, case when group_name is null and abs(score - baseline_score) > 1e-9 then place end
  ),
  tags as (
    select (
      'tags', tag, sum(earlier) / sum(weight), sum(later) / sum(weight), sum(cases),
      agents.sign_flip_p_value(array_agg(later - earlier) filter (where abs(later - earlier) > 1e-9 * weight)),
      sum(later - earlier) filter (where abs(later - earlier) > 1e-9 * weight)
    )::agents.part_change as change
    from tag_units
    group by tag
  )
  select
    test - '{growth, standard_error, is_binary}'::text[]
    || agents.judged_parts(
      agents.criterion_and_field_changes(p_run, p_baseline_id, others.ids, imperfect_ids)
        || array(select change from tags),
      test
    )
    || jsonb_build_object(
      'run_id', p_run.id,
      'baseline_run_id', p_baseline -> 'run_id',
      'score', p_run.score,
      'baseline_score', p_baseline -> 'score',
      'delta', (p_run.score - (p_baseline -> 'score')::numeric)::float8,
      'paired', paired,
      'groups', case when has_groups then units end,
      'regressed', regressed,
      'improved', improved,
      'flaky', p_run.summary -> 'flaky',
      'paired_baseline_score', totals.baseline_score,
      -- Moves within a group can cancel out, and then it is not true that nothing moved.
      'verdict', agents.verdict(
        (test ->> 'p_value')::float8, (test ->> 'mean_difference')::float8, paired = 0 or regressed + improved > 0
      ),
      'more_cases', case when growth < 1e6 then greatest(ceil(paired * (growth - 1)), 1) end,
      'iterations_needed', case when units >= 6 then agents.iterations_needed(
        p_run.iterations, growth, noise / nullif((test ->> 'standard_error')::float8 ^ 2, 0)
      ) end,
      'new_cases', (select * from new_cases),
      'usage', usage,
      'differences', differences,
      'rubric_differs', p_baseline -> 'rubric_differs',
      'warnings', array_remove(array[
        case when (p_baseline -> 'rubric_differs')::boolean then
          'The two runs were scored with different rubric versions. Rescore the baseline to compare like with like.'
        end,
        case when differences @> '[{"name": "judge"}]' or differences @> '[{"name": "embedding model"}]' then
          'The two runs were scored by different judge or embedding models, which alone can move the score. '
          'Rescore the baseline to compare like with like.'
        end,
        case when paired = 0 then 'The two runs have no scored case in common, so nothing can be concluded.' end,
        agents.warning(added, 'case', '%s added since the baseline, and not compared.'),
        agents.warning(removed, 'case', '%s removed since the baseline.'),
        agents.warning(changed, 'case', '%s changed in input or expected value, and not compared.'),
        agents.warning(reweighted, 'case', '%s changed in weight.'),
        agents.warning(
          (p_run.summary #> '{counts, errored}')::bigint, 'error', 'This run has %s, left out of the comparison.'
        ),
        agents.warning((p_baseline -> 'errored')::bigint, 'error', 'The baseline has %s, left out of the comparison.'),
        case when units < 30 and test -> 'is_binary' = 'false' and (test ->> 'p_value')::float8 < 0.05 then
          agents.warning(units, case when has_groups then 'group' else 'case' end,
            'The verdict rests on only %s with graded scores. So few can miss a rare large failure, which would '
            'change the mean: confirm it with 30 or more.')
        end
      ], null)
    )
  from
    tested, totals, others, agents.run_differences(p_run, p_baseline) as differences,
    lateral (values ((test ->> 'growth')::float8)) as reach (growth);
$function$;

CREATE OR REPLACE FUNCTION agents.settled_draws(p_run agents.evaluation_runs)
 RETURNS integer
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with settled as (
    select draw, group_name
    from (
      select draw, min(group_name) as group_name, row_number() over (order by draw) as place
      from agents.evaluation_case_results
      where evaluation_run_id = p_run.id
      group by draw
      having count(*) = p_run.iterations
    ) as whole
    where draw = place
  )
  select max(draw)
  from settled
  where (group_name = (select group_name from settled order by draw desc limit 1)) is not true;
$function$;

CREATE OR REPLACE FUNCTION agents.early_verdict(p_run agents.evaluation_runs, p_results_before integer)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_settled integer;
  v_heaviest float8;
  v record;
  v_proof integer;
begin
  if p_run.stop_early is null or floor(log(1.05, p_results_before + 1)) = floor(log(1.05, p_run.result_count + 1)) then
    return null;
  end if;
  v_settled := agents.settled_draws(p_run);
  v_heaviest := agents.heaviest_unit(p_run);

  select
    array_agg(difference order by last_draw) as differences,
    array_agg(weight / v_heaviest order by last_draw) as weights,
    array_agg(last_draw order by last_draw) as draws
  into v
  from (
    select
      sum((score - baseline_score) * weight) / sum(weight) as difference, sum(weight) as weight, max(draw) as last_draw
    from agents.case_pairs(p_run.id, (p_run.stop_early ->> 'baseline_run_id')::uuid)
    where state = 'paired' and draw <= v_settled
    group by group_name, case when group_name is null then draw end
  ) as units;

  v_proof := agents.first_proof(
    v.differences, v.weights, (p_run.stop_early ->> 'margin')::float8,
    coalesce((p_run.stop_early ->> 'suites')::integer, 1)
  );
  return case when v_proof is not null then jsonb_build_object(
    'verdict', agents.betting_test(v.differences[:v_proof], v.weights[:v_proof]) -> 'verdict', 'cases', v.draws[v_proof]
  ) end;
end $function$;

CREATE OR REPLACE FUNCTION agents.completed_run_for_caller(p_run_id uuid)
 RETURNS agents.evaluation_runs
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs := agents.run_for_caller(p_run_id);
begin
  perform agents.require(
    v_run.status = 'completed', format('Run %s is %s, and only completed runs compare', v_run.number, v_run.status)
  );
  return v_run;
end $function$;

CREATE OR REPLACE FUNCTION agents.run_to_compare_with(p_run agents.evaluation_runs, p_baseline_run_id uuid)
 RETURNS agents.evaluation_runs
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION public.fn_compare_runs(p_run_id uuid, p_baseline_run_id uuid DEFAULT NULL::uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET enable_seqscan TO 'off'
 SET jit TO 'off'
 SET extra_float_digits TO '1'
AS $function$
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
$function$;

CREATE OR REPLACE FUNCTION public.fn_compare_with_report(p_run_id uuid, p_upload_id uuid, p_report jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET enable_seqscan TO 'off'
 SET jit TO 'off'
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION agents.shown_result(p_result agents.comparable_results)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select jsonb_build_object(
    'result_id', p_result.result_id,
    'case_id', p_result.case_id,
    'iteration', coalesce(p_result.iteration, 1),
    'output', agents.preview(p_result.output),
    'criteria', coalesce(p_result.criteria, '[]'),
    'is_preview', agents.is_long(p_result.output)
  );
$function$;

CREATE OR REPLACE FUNCTION agents.shown_results(p_source_id uuid, p_ids text[], p_best boolean)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select jsonb_object_agg(user_defined_id, agents.shown_result(result))
  from (
    select distinct on (user_defined_id) user_defined_id, result
    from agents.comparable_results as result
    where source_id = p_source_id and user_defined_id in (select unnest(p_ids))
    order by user_defined_id, case when p_best then -score else score end, iteration
  ) as chosen;
$function$;

CREATE OR REPLACE FUNCTION agents.has_flipped_before(p_run agents.evaluation_runs, p_case_id uuid)
 RETURNS boolean
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
$function$;

CREATE OR REPLACE FUNCTION public.fn_list_case_changes(p_run_id uuid, p_change text, p_baseline_run_id uuid DEFAULT NULL::uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100, p_upload_id uuid DEFAULT NULL::uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET enable_seqscan TO 'off'
 SET jit TO 'off'
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION agents.score_interval(p_run agents.evaluation_runs)
 RETURNS double precision[]
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with units as (
    select sum(score * weight) / sum(weight) as score, sum(weight) as weight
    from agents.comparable_cases(p_run.id)
    where score is not null
    group by group_name, case when group_name is null then user_defined_id end
  )
  select array[
    greatest(mean - agents.room_for_error(variance, size, mean), 0),
    least(mean + agents.room_for_error(variance, size, 1 - mean), 1)
  ]
  from (
    select
      p_run.score::float8 as mean,
      sum(weight) ^ 2 / sum(weight * weight) as size,
      sum((weight * (score - p_run.score::float8)) ^ 2) / sum(weight * weight) as variance
    from units
  ) as spread;
$function$;

CREATE OR REPLACE FUNCTION public.fn_rank_runs(p_run_ids uuid[], p_baseline_run_id uuid DEFAULT NULL::uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET enable_seqscan TO 'off'
 SET jit TO 'off'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_runs agents.evaluation_runs[];
  v_baseline_id uuid;
begin
  perform agents.require(
    (select count(distinct id) between 2 and 50 and count(distinct id) = count(*) from unnest(p_run_ids) as id),
    'A ranking takes 2 to 50 runs, each named once'
  );
  v_runs := array(
    select run from unnest(p_run_ids) as given (id), agents.completed_run_for_caller(given.id) as run
    order by run.score desc, run.number
  );
  perform agents.require(
    (select count(distinct evaluation_id) = 1 from unnest(v_runs)), 'The runs must be of one evaluation'
  );
  v_baseline_id := coalesce(
    p_baseline_run_id, (select run_id from agents.evaluation_baselines where evaluation_id = v_runs[1].evaluation_id)
  );

  return (
    with compared as materialized (
      select
        place, v_runs[place] as run,
        case when v_baseline_id <> v_runs[place].id then public.fn_compare_runs(v_runs[place].id, v_baseline_id) end
          as with_baseline,
        case when place > 1 then public.fn_compare_runs(v_runs[place].id, v_runs[1].id) end as with_best
      from generate_subscripts(v_runs, 1) as place
    ),
    adjusted as materialized (
      select
        agents.holm(array_agg((with_baseline ->> 'p_value')::float8 order by place)) as baseline_p,
        agents.holm(array_agg((with_best ->> 'p_value')::float8 order by place)) as best_p
      from compared
    )
    select jsonb_build_object('baseline_run_id', v_baseline_id, 'runs', jsonb_agg(
      jsonb_build_object(
        'run_id', (run).id,
        'number', (run).number,
        'label', (run).label,
        'score', (run).score,
        'interval', agents.score_interval(run),
        'errored', (run).summary #> '{counts, errored}',
        'cost', (run).summary #> '{usage, cost}',
        'latency_p50_ms', (run).summary #> '{usage, latency_p50_ms}',
        'against_baseline', case when with_baseline is not null then jsonb_build_object(
          'mean_difference', with_baseline -> 'mean_difference',
          'p_value', baseline_p[place],
          'verdict', agents.verdict(
            baseline_p[place], (with_baseline ->> 'mean_difference')::float8, with_baseline -> 'verdict' <> '"unchanged"'
          )
        ) end,
        'standing', case
          when place = 1 then 'best'
          when best_p[place] < 0.05 and (with_best ->> 'mean_difference')::float8 < 0 then 'worse'
          else 'tied'
        end
      )
      order by place
    ), 'warnings', array_remove(array[
      case when bool_or(with_best -> 'rubric_differs' = 'true') then
        'These runs were scored with different rubric versions. Rescore them to compare like with like.'
      end,
      case when bool_or((with_best ->> 'paired')::integer < greatest((run).case_count, v_runs[1].case_count)) then
        'These runs did not all score the same cases. Each score is over its own, and each verdict over those shared.'
      end
    ], null))
    from compared, adjusted
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.queue_webhook_call()
 RETURNS trigger
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  insert into agents.webhook_calls (run_id, evaluation_id, baseline_run_id)
  select new.id, evaluation_id, baseline.run_id
  from agents.evaluation_webhooks as webhook
  left join agents.evaluation_baselines as baseline using (evaluation_id)
  where evaluation_id = new.evaluation_id and (new.status = 'failed' or baseline.run_id is not null)
  for key share of webhook;
  return null;
end $function$;

CREATE TRIGGER queue_webhook_call AFTER UPDATE OF status ON agents.evaluation_runs FOR EACH ROW WHEN (new.status = ANY (ARRAY['completed'::text, 'failed'::text])) EXECUTE FUNCTION agents.queue_webhook_call();

CREATE OR REPLACE FUNCTION agents.claim_webhook_calls()
 RETURNS SETOF jsonb
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_call agents.webhook_calls;
  v_run agents.evaluation_runs;
  v_comparison jsonb;
begin
  for v_call in
    select * from agents.webhook_calls where status = 'pending' and due_at <= now()
    order by due_at limit 20 for update skip locked
  loop
    select * into v_run from agents.evaluation_runs where id = v_call.run_id;
    v_comparison := (
      select public.fn_compare_runs(v_run.id, id) from agents.evaluation_runs
      where id = v_call.baseline_run_id and v_run.status = 'completed'
    );
    if v_run.status = 'completed' and v_comparison ->> 'verdict' is distinct from 'regressed' then
      delete from agents.webhook_calls where run_id = v_run.id;
      continue;
    end if;

    update agents.webhook_calls set attempts = attempts + 1, due_at = clock_timestamp() + interval '1 minute'
    where run_id = v_run.id;
    return query
    select jsonb_build_object(
      'url', url, 'format', format, 'evaluation', name, 'evaluation_id', id, 'run_id', v_run.id,
      'run_number', v_run.number, 'label', v_run.label, 'error', v_run.error, 'comparison', v_comparison
    )
    from agents.evaluation_webhooks join agents.evaluations on id = evaluation_id
    where id = v_run.evaluation_id;
  end loop;
end $function$;

CREATE OR REPLACE FUNCTION agents.settle_webhook_call(p_run_id uuid, p_error text, p_is_transient boolean)
 RETURNS text
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  update agents.webhook_calls
  set
    status = case when p_error is null then 'delivered' when p_is_transient and attempts < 8 then 'pending' else 'failed' end,
    error = p_error,
    due_at = now() + interval '1 second' * 4 ^ least(attempts - 1, 6)
  where run_id = p_run_id and status = 'pending'
  returning status;
$function$;

CREATE OR REPLACE FUNCTION public.fn_get_evaluation_webhook(p_evaluation_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.evaluation_for_caller(p_evaluation_id);
  select jsonb_build_object('host', substring(url from '//([^/?#]+)'), 'format', format, 'last_call', (
    select jsonb_build_object(
      'run_id', run_id, 'status', status, 'attempts', attempts, 'error', error, 'created_at', created_at
    )
    from agents.webhook_calls
    where evaluation_id = p_evaluation_id and attempts > 0
    order by created_at desc
    limit 1
  ))
  from agents.evaluation_webhooks
  where evaluation_id = p_evaluation_id;
$function$;

CREATE OR REPLACE FUNCTION public.fn_set_evaluation_webhook(p_evaluation_id uuid, p_url text, p_format text DEFAULT 'json'::text)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  perform agents.lock_evaluation(p_evaluation_id);
  perform agents.require(
    p_url ~* '^https?://[^/?#@\\\s]+([/?#]\S*)?$' and length(p_url) <= 2000,
    'A webhook''s URL must start with http:// or https://, hold no user name, password or space, and have at most 2,000 characters'
  );
  perform agents.require(p_format in ('slack', 'json'), 'A webhook''s format must be slack or json');
  insert into agents.evaluation_webhooks (evaluation_id, url, format) values (p_evaluation_id, p_url, p_format)
  on conflict (evaluation_id) do update set url = excluded.url, format = excluded.format;
  return public.fn_get_evaluation_webhook(p_evaluation_id);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_clear_evaluation_webhook(p_evaluation_id uuid)
 RETURNS void
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.lock_evaluation(p_evaluation_id);
  delete from agents.evaluation_webhooks where evaluation_id = p_evaluation_id;
$function$;

create policy "workers only" on agents.evaluation_webhooks as permissive for select to authenticated using (false);

create policy "with the evaluation" on agents.webhook_calls as permissive for select to authenticated using ((evaluation_id IN ( SELECT evaluations.id
   FROM agents.evaluations)));

CREATE OR REPLACE FUNCTION agents.evaluation_json(p_evaluation agents.evaluations)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  return to_jsonb(p_evaluation) || jsonb_build_object(
    'target_name', (select name from agents.targets where id = p_evaluation.target_id),
    'is_ground_truth', agents.is_ground_truth(p_evaluation.id),
    'rubric_version', (
      select version from agents.evaluation_rubrics where evaluation_id = p_evaluation.id and is_current
    ),
    'baseline', (
      select to_jsonb(baseline) from agents.evaluation_baselines as baseline where evaluation_id = p_evaluation.id
    ),
    'latest_run', (
      select agents.run_json(run)
      from agents.evaluation_runs as run
      where evaluation_id = p_evaluation.id and number > 0
        and number = (select max(number) from agents.evaluation_runs where evaluation_id = p_evaluation.id)
    ),
    'recent_scores', (
      select coalesce(jsonb_agg(score order by number), '[]')
      from (
        select number, score
        from agents.evaluation_runs
        where evaluation_id = p_evaluation.id and score is not null and number > 0 and not is_partial
        order by number desc
        limit 20
      ) as recent
    )
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_get_evaluation(p_evaluation_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.evaluation_json(agents.evaluation_for_caller(p_evaluation_id));
$function$;

CREATE OR REPLACE FUNCTION public.fn_list_evaluations(p_ai_lenser_id uuid DEFAULT NULL::uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100, p_name text DEFAULT NULL::text, p_is_ground_truth boolean DEFAULT NULL::boolean)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with visible as (
    select id, evaluation
    from agents.evaluations as evaluation
    where (p_ai_lenser_id is null or ai_lenser_id = p_ai_lenser_id)
      and (p_name is null or name = btrim(p_name))
      and (p_is_ground_truth is null or agents.is_ground_truth(id) = p_is_ground_truth)
      and agents.caller_may_use(owner_lenser_id, ai_lenser_id)
  )
  select agents.page(
    array(
      select (id, agents.evaluation_json(evaluation))::agents.page_row
      from (
        select *
        from visible
        where id < agents.older_than(p_cursor)
        order by id desc
        limit agents.rows_to_fetch(p_limit)
      ) as listed
    ),
    p_limit,
    (select count(*) from visible)
  );
$function$;

CREATE OR REPLACE FUNCTION agents.check_target_choice(p_target_type text, p_target_id uuid)
 RETURNS void
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.valid_target_type(p_target_type);
  select agents.target_for_caller(id, p_target_type) from agents.targets where id = p_target_id;
$function$;

CREATE OR REPLACE FUNCTION public.fn_create_evaluation_with_cases(p_name text, p_target_type text, p_target_id uuid, p_cases jsonb DEFAULT '[]'::jsonb, p_scoring_rules jsonb DEFAULT '{}'::jsonb, p_description text DEFAULT NULL::text, p_ai_lenser_id uuid DEFAULT NULL::uuid, p_owner_lenser_id uuid DEFAULT NULL::uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_owner_id uuid := agents.new_owner(p_ai_lenser_id, p_owner_lenser_id);
  v_rules jsonb := coalesce(p_scoring_rules, '{}');
  v_id uuid;
begin
  perform agents.check_target_choice(p_target_type, p_target_id);
  perform agents.require(jsonb_typeof(v_rules) = 'object', 'p_scoring_rules must be a JSON object');
  perform agents.require_no_problem(agents.value_problem('p_scoring_rules', v_rules));

  insert into agents.evaluations (
    owner_lenser_id, ai_lenser_id, target_type, target_id, name, description, scoring_rules
  )
  values (v_owner_id, p_ai_lenser_id, p_target_type, p_target_id, agents.valid_name(p_name), p_description, v_rules)
  returning id into v_id;

  insert into agents.evaluation_rubrics (evaluation_id, criteria)
  select v_id, criteria from agents.criteria_of_rules(v_rules) as criteria where criteria is not null;

  perform agents.import_cases(v_id, public.fn_upload_rows(coalesce(p_cases, '[]')), true);
  return public.fn_get_evaluation(v_id);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_update_evaluation(p_evaluation_id uuid, p_changes jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_old agents.evaluations := agents.lock_evaluation(p_evaluation_id);
  v_new agents.evaluations;
begin
  perform agents.require(jsonb_typeof(p_changes) = 'object', 'p_changes must be an object');
  perform agents.require_no_problem('p_changes has no key "' || agents.unknown_key(
    p_changes, '{name, description, target_type, target_id, iterations, ai_lenser_id}'
  ) || '"');
  v_new := jsonb_populate_record(v_old, p_changes);

  if (v_new.target_type, v_new.target_id) is distinct from (v_old.target_type, v_old.target_id) then
    perform agents.check_target_choice(v_new.target_type, v_new.target_id);
  end if;
  if v_new.ai_lenser_id is distinct from v_old.ai_lenser_id then
    perform agents.require_allowed(
      agents.caller_may_use(v_old.owner_lenser_id, null)
        or agents.role_of(agents.caller_id(), v_old.ai_lenser_id) = 'owner',
      'move this evaluation: only its maker or an owner of its workspace may'
    );
    v_new.owner_lenser_id := agents.new_owner(v_new.ai_lenser_id, coalesce(agents.caller_id(), v_old.owner_lenser_id));
  end if;

  update agents.evaluations
  set
    name = agents.valid_name(v_new.name),
    description = v_new.description,
    target_type = v_new.target_type,
    target_id = v_new.target_id,
    iterations = agents.valid_iterations(coalesce(v_new.iterations, 1)),
    owner_lenser_id = v_new.owner_lenser_id,
    ai_lenser_id = v_new.ai_lenser_id
  where id = p_evaluation_id;
  return public.fn_get_evaluation(p_evaluation_id);
exception when invalid_text_representation then
  raise invalid_parameter_value using message = sqlerrm;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_delete_evaluation(p_evaluation_id uuid)
 RETURNS void
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
  select agents.lock_evaluation(p_evaluation_id);
  -- A worker locks its run and then the cases. Waiting for the runs first keeps the two from deadlocking.
  select from agents.evaluation_runs where evaluation_id = p_evaluation_id and status = 'running' for update;
  delete from agents.evaluations where id = p_evaluation_id;
$function$;

CREATE OR REPLACE FUNCTION agents.reason_kind(p_reason text)
 RETURNS text
 LANGUAGE plpgsql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_fault text;
begin
  -- A pattern is the rubric's, and the same for every case.
  if p_reason like 'the output has no match for the extract pattern %' then
    return left(p_reason, 120);
  end if;
  v_fault := split_part(
    regexp_replace(left(p_reason, 400), '"(?:[^"\\]|\\.)*"?|\Y/(?:[^/\\]|\\.)+/[a-z]*|[[{].*|-?\m[0-9](?:[0-9.,]*[0-9])?', '…', 'g'), '; ', 1
  );
  if v_fault like 'graded …%' then
    return split_part(p_reason, ': ', 1);
  elsif v_fault like '%: expected %' then
    v_fault := substr(v_fault, strpos(v_fault, ': expected ') + 2);
  elsif strpos(v_fault, ': ') = strpos(v_fault, ' ') - 1 then
    v_fault := substr(v_fault, strpos(v_fault, ' ') + 1);
  end if;
  return case
    when v_fault = 'expected …' or v_fault like 'expected …, got …%' then 'expected …, got …'
    else left(split_part(v_fault, ': ', 1), 120)
  end;
end $function$;

CREATE OR REPLACE FUNCTION agents.error_kind(p_error text)
 RETURNS text
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select left(coalesce(
    substring(line from '^.*? answered [0-9]{3}'),
    regexp_replace(line, '(?<!Node |Member |Prompt |model )"[^" ](?:[^"\\]|\\.)*"(?!\w)|\Y''[^'']*''|[{].*|(?<!^Turn )\m[0-9][-\w.]*', '…', 'g')
  ), 160)
  from split_part(left(p_error, 400), e'\n', 1) as line;
$function$;

CREATE OR REPLACE FUNCTION agents.groups_of_failure(p_error text, p_criteria jsonb, p_tags text[])
 RETURNS TABLE(kind text, name text)
 LANGUAGE sql
 IMMUTABLE
AS $function$
  select 'error', agents.error_kind(p_error) where p_error is not null
  union all
  select 'tag', unnest(p_tags) where p_tags <> '{}'
  union all
  select grouped.*
  from (select jsonb_array_elements(p_criteria) as criterion) as criteria, lateral (
    select 'criterion', criterion ->> 'name'
    union all
    -- The commonest reason is told by its start, which is far quicker than masking it.
    select 'reason', case
      when criterion ->> 'reason' like 'expected _%, got %' and criterion ->> 'reason' not like '%, got nothing%'
        and strpos('"-0123456789[{', substr(criterion ->> 'reason', 10, 1)) > 0
      then 'expected …, got …'
      else agents.reason_kind(criterion ->> 'reason')
    end
    where criterion ->> 'reason' <> ''
    union all
    select 'field', key from jsonb_each(criterion -> 'fields') where criterion ? 'fields' and value -> 'score' < '1'
  ) as grouped
  where criterion -> 'passed' = 'false' or criterion -> 'passed' = 'null' and criterion -> 'score' < '1';
$function$;

CREATE OR REPLACE FUNCTION agents.failures_of(p_source_id uuid)
 RETURNS TABLE(user_defined_id text, case_hash uuid, error text, criteria jsonb, tags text[])
 LANGUAGE sql
 STABLE
AS $function$
  select user_defined_id, case_hash, error, criteria, tags
  from agents.evaluation_case_results
  where evaluation_run_id = p_source_id and has_failed
  union all
  select given.user_defined_id, given.case_hash, given.error, given.criteria, given.tags
  from agents.upload_rows, jsonb_to_record(body) as given (
    user_defined_id text, case_hash uuid, error text, criteria jsonb, tags text[], passed boolean, score numeric
  )
  where upload_id = p_source_id and not coalesce(passed, score >= 1 - 1e-9, false);
$function$;

CREATE OR REPLACE FUNCTION agents.passed_cases(p_source_id uuid)
 RETURNS TABLE(user_defined_id text, case_hash uuid)
 LANGUAGE sql
 STABLE
AS $function$
  select user_defined_id, case_hash
  from agents.comparable_results
  where source_id = p_source_id
  group by user_defined_id, case_hash
  having not bool_or(has_failed);
$function$;

CREATE OR REPLACE FUNCTION agents.other_run_id(p_run agents.evaluation_runs, p_baseline_run_id uuid)
 RETURNS uuid
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select nullif((agents.run_to_compare_with(p_run, p_baseline_run_id)).id, p_run.id)
  where coalesce(
    p_baseline_run_id <> p_run.id,
    exists (select from agents.evaluation_baselines where evaluation_id = p_run.evaluation_id)
  );
$function$;

CREATE OR REPLACE FUNCTION agents.failure_groups(p_run agents.evaluation_runs, p_baseline_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET work_mem TO '64MB'
 SET enable_nestloop TO 'off'
 SET enable_sort TO 'off'
 SET jit TO 'off'
 SET extra_float_digits TO '1'
AS $function$
  with failures as materialized (
    select true as is_ours, passed.case_hash is not null as is_new, user_defined_id, error, criteria, tags
    from agents.failures_of(p_run.id)
    left join agents.passed_cases(p_baseline_id) as passed using (user_defined_id, case_hash)
    union all
    select false, false, user_defined_id, error, criteria, tags
    from agents.failures_of(p_baseline_id)
    left join (
      select distinct user_defined_id, true as is_asked
      from agents.evaluation_case_results
      where evaluation_run_id = p_run.id and (p_run.is_partial or p_run.status <> 'completed')
    ) as asked using (user_defined_id)
    where is_asked or not p_run.is_partial and p_run.status = 'completed'
  ),
  counted as materialized (
    select
      kind, name,
      count(*) filter (where is_ours) as count,
      count(*) filter (where not is_ours) as baseline_count,
      count(*) filter (where is_new) as new_count
    from (
      select distinct kind, name, user_defined_id, is_ours, is_new
      from failures, agents.groups_of_failure(error, criteria, tags)
      -- With one criterion, its group would only repeat the count of failures.
      where kind <> 'criterion' or name like 'turn %' or jsonb_array_length(p_run.summary -> 'criteria') is distinct from 1
    ) as members
    group by kind, name
  )
  select coalesce(jsonb_agg(
    jsonb_build_object(
      'kind', kind, 'name', name, 'count', count,
      'baseline_count', case when p_baseline_id is not null then baseline_count end,
      'new_count', case when p_baseline_id is not null then new_count end
    )
    order by count desc, new_count desc, kind, name
  ), '[]')
  from (
    select
      *,
      row_number() over (partition by kind order by count desc, name) as by_size,
      row_number() over (partition by kind order by new_count desc, count desc, name) as by_news
    from counted
    where count > 0
  ) as ranked
  where least(by_size, by_news) <= 20;
$function$;

CREATE OR REPLACE FUNCTION public.fn_group_failures(p_run_id uuid, p_baseline_run_id uuid DEFAULT NULL::uuid, p_upload_id uuid DEFAULT NULL::uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET enable_seqscan TO 'off'
 SET jit TO 'off'
 SET extra_float_digits TO '1'
AS $function$
  select agents.failure_groups(run, case
    when p_upload_id is null then agents.other_run_id(run, p_baseline_run_id)
    else (agents.upload_for_caller(p_upload_id)).id
  end)
  from agents.run_for_caller(p_run_id) as run;
$function$;

CREATE OR REPLACE FUNCTION agents.holds_text(p_text text, p_lower_case text)
 RETURNS boolean
 LANGUAGE sql
 IMMUTABLE
AS $function$
  select strpos(
    case when octet_length(p_lower_case) = length(p_lower_case) then lower(p_text collate "C") else lower(p_text) end,
    p_lower_case
  ) > 0;
$function$;

CREATE OR REPLACE FUNCTION agents.matching_results(p_run agents.evaluation_runs, p_baseline_id uuid, p_filter jsonb, p_cursor text, p_limit integer)
 RETURNS TABLE(cursor text, result_id uuid, total bigint)
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET work_mem TO '64MB'
 SET enable_nestloop TO 'off'
 SET jit TO 'off'
 SET plan_cache_mode TO 'force_custom_plan'
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION agents.case_in_run(p_case_id uuid, p_run_id uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION agents.found_result(p_result agents.evaluation_case_results, p_cases_version integer, p_baseline_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.result_preview(p_result, p_cases_version)
    || jsonb_build_object('baseline', agents.case_in_run(p_result.case_id, p_baseline_id));
$function$;

CREATE OR REPLACE FUNCTION public.fn_search_results(p_run_id uuid, p_filter jsonb DEFAULT '{}'::jsonb, p_baseline_run_id uuid DEFAULT NULL::uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION public.fn_get_case_history(p_case_id uuid, p_with_run_id uuid DEFAULT NULL::uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION public.fn_list_cases_across_runs(p_run_ids uuid[], p_only_differing boolean DEFAULT false, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET work_mem TO '64MB'
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

create policy "with the run" on agents.run_verdicts as permissive for select to authenticated using ((run_id IN ( SELECT evaluation_runs.id
   FROM agents.evaluation_runs)));

CREATE OR REPLACE FUNCTION agents.store_verdict(p_run agents.evaluation_runs, p_baseline_id uuid)
 RETURNS void
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  insert into agents.run_verdicts (run_id, baseline_run_id, score_interval, against_baseline)
  values (p_run.id, p_baseline_id, agents.score_interval(p_run), case when p_baseline_id <> p_run.id then (
    select jsonb_object_agg(key, value)
    from jsonb_each(public.fn_compare_runs(p_run.id, p_baseline_id))
    where key in ('verdict', 'p_value', 'mean_difference', 'regressed', 'improved')
  ) end)
  on conflict (run_id) do update
  set (baseline_run_id, against_baseline) = (excluded.baseline_run_id, excluded.against_baseline);
$function$;

CREATE OR REPLACE FUNCTION public.fn_get_run_verdicts(p_run_ids uuid[])
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_deadline timestamptz := clock_timestamp() + interval '1 second';
  v_run agents.evaluation_runs;
  v_baseline_id uuid;
  v_verdicts jsonb[] := '{}';
  v_pending integer := 0;
begin
  perform agents.require(cardinality(p_run_ids) <= 5000, 'Name at most 5,000 runs');
  for v_run in select run.* from unnest(p_run_ids) as given (id), agents.run_for_caller(given.id) as run loop
    continue when v_run.status <> 'completed';
    v_baseline_id := (select run_id from agents.evaluation_baselines where evaluation_id = v_run.evaluation_id);
    if not exists (
      select from agents.run_verdicts where run_id = v_run.id and baseline_run_id is not distinct from v_baseline_id
    ) then
      -- The lock leaves a run to whoever is already working on it, so two callers never wait for each other.
      if clock_timestamp() > v_deadline or not pg_try_advisory_xact_lock(hashtextextended(v_run.id::text, 60)) then
        v_pending := v_pending + 1;
        continue;
      end if;
      perform agents.store_verdict(v_run, v_baseline_id);
    end if;
    v_verdicts := v_verdicts || (select to_jsonb(stored) from agents.run_verdicts as stored where run_id = v_run.id);
  end loop;
  return jsonb_build_object('verdicts', v_verdicts, 'pending', v_pending);
end $function$;

CREATE OR REPLACE FUNCTION agents.evaluation_meant_by(p_name text)
 RETURNS uuid
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v record;
begin
  with named as (
    select evaluation.id, evaluation.ai_lenser_id, agents.caller_is(evaluation.owner_lenser_id) as is_own, accepted_at,
      coalesce(evaluation.ai_lenser_id, evaluation.owner_lenser_id) as place, workspace.name as workspace_name
    from agents.evaluations as evaluation
    left join agents.ai_lensers as workspace on workspace.id = evaluation.ai_lenser_id
    left join agents.ownerships as member
      on member.ai_lenser_id = workspace.id and member.owner_lenser_id = agents.caller_id()
    where evaluation.name = btrim(p_name) and agents.caller_may_use(evaluation.owner_lenser_id, evaluation.ai_lenser_id)
  )
  select
    (array_agg(id order by id) filter (where is_own))[1] as id,
    count(*) as evaluations,
    -- An invitation alone makes no doubt, or anyone could stop a stranger's CI.
    count(distinct place) filter (where is_own or accepted_at is not null) as places,
    string_agg(distinct '"' || workspace_name || '"', ', ') as workspaces
  into v
  from named;

  perform agents.require(
    v.evaluations = 0 or (v.id is not null and v.places = 1),
    format(
      'The name "%s" could mean more than one evaluation: %s. Pass --workspace NAME for a workspace''s, or --no-workspace '
      'for your own (in the SDK, workspaceId or personal)',
      btrim(p_name), coalesce('it is used in the workspace ' || v.workspaces, 'several users have one')
    )
  );
  return v.id;
end $function$;

CREATE OR REPLACE FUNCTION agents.find_or_create_evaluation(p_name text, p_ai_lenser_id uuid, p_personal boolean)
 RETURNS uuid
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_id uuid;
begin
  perform pg_advisory_xact_lock(hashtext('lenser.evaluations'), hashtext(agents.valid_name(p_name)));
  perform agents.require(p_ai_lenser_id is null or p_personal is not true, 'Give a workspace or p_personal, not both');
  if p_ai_lenser_id is not null then
    perform agents.accept_invitation(p_ai_lenser_id);
    select id into v_id from agents.evaluations where name = btrim(p_name) and ai_lenser_id = p_ai_lenser_id order by id;
  elsif p_personal then
    select id into v_id
    from agents.evaluations
    where name = btrim(p_name) and ai_lenser_id is null and owner_lenser_id = (select agents.new_owner(null))
    order by id;
  else
    v_id := agents.evaluation_meant_by(p_name);
  end if;
  return coalesce(
    v_id, (public.fn_create_evaluation_with_cases(p_name, 'agent', null, p_ai_lenser_id => p_ai_lenser_id) ->> 'id')::uuid
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.ensure_rubric(p_evaluation_id uuid, p_criteria jsonb)
 RETURNS void
 LANGUAGE sql
 STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  insert into agents.evaluation_rubrics (evaluation_id, criteria)
  select p_evaluation_id, p_criteria
  where not exists (
    select from agents.evaluation_rubrics
    where evaluation_id = p_evaluation_id and is_current and criteria = agents.valid_criteria(p_criteria)
  );
$function$;

CREATE OR REPLACE FUNCTION public.fn_import_suite(p_name text, p_cases_upload_id uuid, p_scoring_rules jsonb DEFAULT '{}'::jsonb, p_changes jsonb DEFAULT '{}'::jsonb, p_outputs_upload_id uuid DEFAULT NULL::uuid, p_outputs_name text DEFAULT 'outputs'::text, p_ai_lenser_id uuid DEFAULT NULL::uuid, p_run jsonb DEFAULT NULL::jsonb, p_personal boolean DEFAULT false)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_id uuid := agents.find_or_create_evaluation(p_name, p_ai_lenser_id, p_personal);
  v_target_id uuid := public.fn_update_evaluation(v_id, coalesce(p_changes, '{}')) ->> 'target_id';
  v_set_id uuid;
  v_options jsonb;
  v_run_ids uuid[] := '{}';
begin
  perform agents.import_cases(v_id, p_cases_upload_id, true);
  perform agents.ensure_rubric(v_id, agents.criteria_of_rules(p_scoring_rules));
  if p_outputs_upload_id is not null then
    v_set_id := public.fn_create_output_set(v_id, p_outputs_name, p_upload_id => p_outputs_upload_id) ->> 'id';
  end if;

  for v_options in select jsonb_path_query(p_run, 'lax $[*]') loop
    -- Scoring an earlier import's outputs again would pass for a fresh result.
    perform agents.require(
      v_set_id is not null or v_options ?| '{target, target_id}' or exists (select from agents.targets where id = v_target_id),
      format('"%s" has no outputs to score and no target to run', p_name)
    );
    v_run_ids := v_run_ids || agents.queue_as_asked(v_id, v_set_id, v_options);
  end loop;
  return jsonb_build_object(
    'evaluation', public.fn_get_evaluation(v_id), 'run_id', v_run_ids[1], 'run_ids', array_remove(v_run_ids, null)
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_update_target(p_target_id uuid, p_name text, p_definition jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_target agents.targets := agents.target_for_caller(p_target_id);
begin
  -- One save at a time: two that are each sound could make a cycle together.
  perform pg_advisory_xact_lock(hashtext('lenser.targets'));
  perform agents.check_definition(v_target.target_type, p_definition);
  perform agents.require(
    p_target_id not in (select agents.all_parts_of(p_definition)), 'The workflow has a cycle: it would contain itself'
  );

  update agents.targets
  set name = agents.valid_name(p_name), definition = p_definition
  where id = p_target_id
  returning * into v_target;

  perform agents.require_no_problem('in the workflow "' || name || '", ' || agents.unbound_parameter(definition))
  from agents.targets
  where definition -> 'nodes' @> jsonb_build_array(jsonb_build_object('target_id', p_target_id))
    and agents.caller_may_use(owner_lenser_id, ai_lenser_id);
  return to_jsonb(v_target);
exception when unique_violation then
  raise invalid_parameter_value using message = format('There is already a target "%s"', p_name);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_create_target(p_name text, p_target_type text, p_definition jsonb, p_ai_lenser_id uuid DEFAULT NULL::uuid, p_replace boolean DEFAULT false)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_owner_id uuid := agents.new_owner(p_ai_lenser_id);
  v_id uuid;
begin
  perform pg_advisory_xact_lock(hashtext('lenser.targets'));
  insert into agents.targets as stored (owner_lenser_id, ai_lenser_id, name, target_type, definition)
  values (v_owner_id, p_ai_lenser_id, agents.valid_name(p_name), agents.valid_target_type(p_target_type), '{}')
  on conflict (coalesce(ai_lenser_id, owner_lenser_id), name) do update
  set name = excluded.name
  where p_replace and stored.target_type = excluded.target_type
  returning id into v_id;
  perform agents.require(
    found, format('There is already a target "%s"%s', p_name, case when p_replace then ' of another type' end)
  );
  return public.fn_update_target(v_id, p_name, p_definition);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_get_target(p_target_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select to_jsonb(agents.target_for_caller(p_target_id));
$function$;

CREATE OR REPLACE FUNCTION public.fn_list_targets(p_ai_lenser_id uuid DEFAULT NULL::uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with visible as (
    select *
    from agents.targets
    where (p_ai_lenser_id is null or ai_lenser_id = p_ai_lenser_id)
      and agents.caller_may_use(owner_lenser_id, ai_lenser_id)
  )
  select agents.page(
    array(
      select (id, to_jsonb(visible))::agents.page_row
      from visible
      where id < agents.older_than(p_cursor)
      order by id desc
      limit agents.rows_to_fetch(p_limit)
    ),
    p_limit,
    (select count(*) from visible)
  );
$function$;

CREATE TRIGGER drop_calls AFTER UPDATE OF status ON agents.team_runs FOR EACH ROW WHEN (new.completed_at IS NOT NULL) EXECUTE FUNCTION agents.drop_calls();

CREATE OR REPLACE FUNCTION agents.caller_may_operate(p_workflow_id uuid)
 RETURNS boolean
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.caller_may_use(owner_lenser_id, ai_lenser_id) or agents.caller_is_member(ai_lenser_id)
  from agents.targets
  where id = p_workflow_id and target_type = 'workflow';
$function$;

CREATE OR REPLACE FUNCTION agents.require_operator(p_workflow_id uuid)
 RETURNS void
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_found(may_operate is not null, 'workflow', p_workflow_id::text),
    agents.require_allowed(may_operate, 'run this workflow')
  from agents.caller_may_operate(p_workflow_id) as may_operate;
$function$;

CREATE OR REPLACE FUNCTION agents.assignment_json(p_assignment agents.workflow_assignments)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select to_jsonb(p_assignment) || jsonb_build_object('assignee_name', name)
  from agents.targets
  where id = p_assignment.assignee_id;
$function$;

CREATE OR REPLACE FUNCTION public.fn_assign_workflow(p_workflow_id uuid, p_assignee_kind text, p_assignee_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.target_for_caller(p_workflow_id, 'workflow');
  select agents.require(
    p_assignee_kind in ('agent', 'team', 'evaluator'), 'p_assignee_kind must be agent, team or evaluator'
  );
  select agents.target_for_caller(p_assignee_id, case p_assignee_kind when 'team' then 'team' else 'agent' end);
  insert into agents.workflow_assignments as assignment (workflow_id, assignee_kind, assignee_id)
  values (p_workflow_id, p_assignee_kind, p_assignee_id)
  on conflict (workflow_id, assignee_kind, assignee_id) do update set assignee_kind = excluded.assignee_kind
  returning agents.assignment_json(assignment);
$function$;

CREATE OR REPLACE FUNCTION public.fn_unassign_workflow(p_assignment_id uuid)
 RETURNS void
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  perform agents.target_for_caller(workflow_id) from agents.workflow_assignments where id = p_assignment_id;
  perform agents.require_found(found, 'assignment', p_assignment_id::text);
  delete from agents.workflow_assignments where id = p_assignment_id;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_list_workflows(p_ai_lenser_id uuid DEFAULT NULL::uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with visible as (
    select *
    from agents.targets
    where target_type = 'workflow' and (p_ai_lenser_id is null or ai_lenser_id = p_ai_lenser_id)
      and agents.caller_may_operate(id)
  )
  select agents.page(
    array(
      select (id, jsonb_build_object(
        'id', id,
        'name', name,
        'ai_lenser_id', ai_lenser_id,
        'inputs', definition -> 'inputs',
        'may_manage', agents.caller_may_use(owner_lenser_id, ai_lenser_id),
        'assignments', array(
          select agents.assignment_json(assignment)
          from agents.workflow_assignments as assignment
          where workflow_id = visible.id
          order by assignment.id
        )
      ))::agents.page_row
      from visible
      where id < agents.older_than(p_cursor)
      order by id desc
      limit agents.rows_to_fetch(p_limit)
    ),
    p_limit,
    (select count(*) from visible)
  );
$function$;

CREATE OR REPLACE FUNCTION agents.team_run_for_caller(p_team_run_id uuid)
 RETURNS agents.team_runs
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_team_run agents.team_runs;
begin
  select * into v_team_run from agents.team_runs where id = p_team_run_id;
  perform agents.require_found(found, 'team run', p_team_run_id::text);
  perform agents.require_operator(v_team_run.workflow_id);
  return v_team_run;
end $function$;

CREATE OR REPLACE FUNCTION agents.team_run_json(p_team_run agents.team_runs)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select to_jsonb(p_team_run) - '{pinned_target, pinned_assignee}'::text[] || jsonb_build_object(
    'evaluation_runs', array(
      select agents.run_json(run) || jsonb_build_object('evaluation_name', evaluation.name)
      from agents.evaluation_runs as run
      join agents.evaluations as evaluation on evaluation.id = run.evaluation_id
      where run.team_run_id = p_team_run.id and agents.caller_may_use(owner_lenser_id, ai_lenser_id)
      order by run.id
    )
  );
$function$;

CREATE OR REPLACE FUNCTION public.fn_dispatch_team_run(p_workflow_id uuid, p_input jsonb DEFAULT '{}'::jsonb)
 RETURNS uuid
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_workflow agents.targets;
  v_holder agents.holder;
  v_assignment agents.workflow_assignments;
  v_id uuid;
begin
  perform agents.require_operator(p_workflow_id);
  perform agents.require(jsonb_typeof(p_input) = 'object', 'p_input must be a JSON object');
  perform agents.require_no_problem(agents.value_problem('the input', p_input));
  select * into v_workflow from agents.targets where id = p_workflow_id;
  v_holder := (v_workflow.owner_lenser_id, v_workflow.ai_lenser_id);
  perform agents.require(p_input ? name, format('The workflow needs the input "%s"', name))
  from agents.required_parameters(v_workflow.definition) as name;

  select * into v_assignment
  from agents.workflow_assignments
  where workflow_id = p_workflow_id
  order by assignee_kind = 'evaluator' desc, id desc
  limit 1;

  insert into agents.team_runs (workflow_id, input, pinned_target, assignee_kind, assignee_name, pinned_assignee)
  values (
    p_workflow_id, p_input, agents.pinned_target(p_workflow_id, null, v_holder),
    v_assignment.assignee_kind,
    (select name from agents.targets where id = v_assignment.assignee_id),
    case when v_assignment.id is not null
      then agents.pinned_target(v_assignment.assignee_id, null, v_holder) end
  )
  returning id into v_id;
  return v_id;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_get_team_run(p_team_run_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.team_run_json(agents.team_run_for_caller(p_team_run_id));
$function$;

CREATE OR REPLACE FUNCTION public.fn_list_team_runs(p_workflow_id uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_operator(p_workflow_id);
  select agents.page(
    array(
      select (id, agents.team_run_json(team_run) || jsonb_build_object(
        'input', agents.preview(input),
        'output', agents.preview(output),
        'assignee_output', agents.preview(assignee_output),
        'steps', null
      ))::agents.page_row
      from agents.team_runs as team_run
      where workflow_id = p_workflow_id and id < agents.older_than(p_cursor)
      order by id desc
      limit agents.rows_to_fetch(p_limit)
    ),
    p_limit,
    (select count(*) from agents.team_runs where workflow_id = p_workflow_id)
  );
$function$;

CREATE OR REPLACE FUNCTION public.fn_cancel_team_run(p_team_run_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.team_run_for_caller(p_team_run_id);
  update agents.team_runs set status = 'cancelled' where id = p_team_run_id and status <> 'cancelled';
  select public.fn_get_team_run(p_team_run_id);
$function$;

CREATE OR REPLACE FUNCTION agents.fn_trigger_post_run_evaluations(p_workflow_id uuid, p_team_run_id uuid)
 RETURNS SETOF uuid
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_evaluation agents.evaluations;
  v_run agents.evaluation_runs;
  v_run_id uuid;
begin
  perform agents.require(p_workflow_id is not null and p_team_run_id is not null, 'Both ids are required');
  -- Ids that Lenser does not know are a host application's own, and it vouches that the workflow completed.
  if exists (
    select from agents.team_runs where id = p_team_run_id and (status <> 'completed' or workflow_id <> p_workflow_id)
  ) then
    return;
  end if;

  v_run.team_run_id := p_team_run_id;
  for v_evaluation in
    select *
    from agents.evaluations
    where target_type = 'workflow' and target_id = p_workflow_id and case_count > 0
      and agents.caller_may_use(owner_lenser_id, ai_lenser_id)
    order by id
    for no key update
  loop
    select id into v_run_id
    from agents.evaluation_runs
    where evaluation_id = v_evaluation.id and team_run_id = p_team_run_id;
    begin
      return next coalesce(v_run_id, agents.queue_run(v_evaluation, v_run));
    exception when insufficient_privilege or no_data_found then
      continue; -- It may no longer use the workflow. That must not hold back the other evaluations.
    end;
  end loop;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_trigger_post_run_evaluations(p_workflow_id uuid, p_team_run_id uuid)
 RETURNS SETOF uuid
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.fn_trigger_post_run_evaluations(p_workflow_id, p_team_run_id);
$function$;

CREATE OR REPLACE FUNCTION agents.evaluate_completed_workflow()
 RETURNS trigger
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  perform agents.fn_trigger_post_run_evaluations(new.workflow_id, new.id);
  return null;
end $function$;

CREATE TRIGGER drop_calls AFTER UPDATE OF status ON agents.tasks FOR EACH ROW WHEN (new.completed_at IS NOT NULL) EXECUTE FUNCTION agents.drop_calls();

CREATE OR REPLACE FUNCTION agents.queue_task(p_kind text, p_request jsonb, p_subject agents.holder, p_total integer DEFAULT 1)
 RETURNS uuid
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  delete from agents.tasks where completed_at < now() - interval '7 days';
  insert into agents.tasks (owner_lenser_id, kind, request, total)
  values (
    agents.ensure_profile(
      coalesce(agents.caller_id(), agents.first_owner(p_subject.ai_lenser_id), p_subject.owner_lenser_id)
    ),
    p_kind, p_request, p_total
  )
  returning id;
$function$;

CREATE OR REPLACE FUNCTION public.fn_get_task(p_task_id uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_task agents.tasks;
begin
  select * into v_task from agents.tasks where id = p_task_id;
  perform agents.require_found(found, 'task', p_task_id::text);
  perform agents.require_allowed(agents.caller_is(v_task.owner_lenser_id), 'see this task');
  return to_jsonb(v_task) - 'request';
end $function$;

CREATE OR REPLACE FUNCTION public.fn_cancel_task(p_task_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select public.fn_get_task(p_task_id);
  update agents.tasks set status = 'cancelled' where id = p_task_id and status <> 'cancelled';
  select public.fn_get_task(p_task_id);
$function$;

CREATE OR REPLACE FUNCTION public.fn_try_target(p_target_id uuid, p_case jsonb, p_model_id uuid DEFAULT NULL::uuid)
 RETURNS uuid
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_target agents.targets := agents.target_for_caller(p_target_id);
  v_holder agents.holder := (v_target.owner_lenser_id, v_target.ai_lenser_id);
begin
  if p_model_id is not null then
    perform agents.model_for_caller(p_model_id);
  end if;
  perform agents.require_no_problem(agents.case_problem(p_case));
  return agents.queue_task(
    'try_target',
    jsonb_build_object(
      'target', agents.pinned_target(p_target_id, p_model_id, v_holder),
      'input', p_case -> 'input'
    ),
    v_holder
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_try_criteria(p_evaluation_id uuid, p_criteria jsonb, p_sample jsonb)
 RETURNS uuid
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_evaluation agents.evaluations := agents.evaluation_for_caller(p_evaluation_id);
begin
  perform agents.require(jsonb_typeof(p_sample) = 'object' and p_sample ? 'output', 'p_sample needs an output');
  perform agents.require_no_problem(agents.value_problem('the sample', p_sample));
  return agents.queue_task(
    'try_criteria', jsonb_build_object(
      'criteria', agents.valid_criteria(p_criteria), 'sample', p_sample,
      'place_id', coalesce(v_evaluation.ai_lenser_id, v_evaluation.owner_lenser_id)
    ),
    (v_evaluation.owner_lenser_id, v_evaluation.ai_lenser_id)
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_get_worker_status()
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select jsonb_build_object(
    'workers', count(*),
    'judge_model', min(judge_model),
    'embedding_model', min(embedding_model),
    'providers', array(select distinct unnest(providers) from agents.live_workers order by 1),
    'waiting', (
      select count(*)
      from agents.evaluation_runs as run
      join agents.evaluations as evaluation on evaluation.id = run.evaluation_id
      where status in ('queued', 'running') and agents.caller_may_use(owner_lenser_id, ai_lenser_id)
    ) + (
      select count(*)
      from agents.team_runs
      where status in ('queued', 'running') and agents.caller_may_operate(workflow_id)
    ) + (
      select count(*)
      from agents.tasks
      where status in ('queued', 'running') and agents.caller_is(owner_lenser_id)
    )
  )
  from agents.live_workers;
$function$;

CREATE OR REPLACE FUNCTION agents.slots_at(p_evaluation_id uuid, p_version integer)
 RETURNS SETOF integer
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET enable_seqscan TO 'off'
 SET jit TO 'off'
 SET extra_float_digits TO '1'
AS $function$
  select slot
  from agents.case_states
  where evaluation_id = p_evaluation_id and since_version <= p_version and p_version < until_version;
$function$;

CREATE OR REPLACE FUNCTION agents.earlier_answer(p_run_ids uuid[], p_state agents.case_states, p_iteration integer, p_errors_too boolean)
 RETURNS SETOF agents.evaluation_case_results
 LANGUAGE plpgsql
 STABLE ROWS 1
 SET search_path TO ''
 SET enable_seqscan TO 'off'
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION agents.pending_cases(p_run_id uuid, p_first_slot integer, p_last_slot integer)
 RETURNS TABLE(case_id uuid, iteration integer, user_defined_id text, "position" integer, weight double precision, tags text[], case_hash uuid, input jsonb, expected jsonb, has_output boolean, output jsonb, tool_calls jsonb, steps jsonb, latency_ms double precision, error text, remaining integer, checks jsonb, group_name text, draw integer, details jsonb, conversation jsonb)
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET enable_seqscan TO 'off'
 SET enable_bitmapscan TO 'off'
 SET jit TO 'off'
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION agents.store_results(p_run_id uuid, p_results jsonb)
 RETURNS boolean
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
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
end $function$;

CREATE OR REPLACE FUNCTION public.fn_set_ground_truth_cell(p_case_id uuid, p_prompt text, p_cell jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_expected jsonb := coalesce((agents.lock_case(p_case_id)).expected, '{}');
begin
  perform agents.require(jsonb_typeof(v_expected) = 'object', 'This case''s expected value is no object by prompt');
  perform agents.require(p_prompt <> '' and jsonb_typeof(p_cell) = 'object', 'Give a prompt, and p_cell as an object');
  return public.fn_update_evaluation_case(p_case_id, jsonb_build_object('expected', case
    when p_cell ? 'value' then v_expected || jsonb_build_object(p_prompt, p_cell -> 'value')
    else v_expected - p_prompt
  end));
end $function$;

CREATE OR REPLACE FUNCTION public.fn_get_validation_grid(p_run_id uuid, p_order text DEFAULT 'suite'::text, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_total integer := (agents.run_for_caller(p_run_id)).result_count;
  v_key numeric := agents.cursor_part(p_cursor, 1, -2::numeric);
  v_position integer := agents.cursor_part(p_cursor, 2, 0);
  v_id uuid := agents.cursor_part(p_cursor, 3, p_run_id);
begin
  perform agents.require(p_order in ('suite', 'worst'), 'p_order must be suite or worst');
  return agents.page(
    array(
      select (concat_ws(':', key, position, id), jsonb_build_object(
        'result_id', id, 'case_id', case_id, 'user_defined_id', user_defined_id, 'score', score, 'error', error,
        'cells', (
          select coalesce(jsonb_object_agg(cell.key, cell.value -> 'score'), '{}')
          from jsonb_array_elements(criteria) as criterion, jsonb_each(criterion -> 'fields') as cell
        )
      ))::agents.page_row
      from (
        select key, position, id, case_id, user_defined_id, score, error, criteria
        from agents.evaluation_case_results, coalesce(case when p_order = 'worst' then score end, -1) as key
        where evaluation_run_id = p_run_id and (key, position, id) > (v_key, v_position, v_id)
        order by key, position, id
        limit agents.rows_to_fetch(p_limit)
      ) as listed
    ),
    p_limit,
    v_total
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_get_validation_scores(p_run_id uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs := agents.run_for_caller(p_run_id);
  v_check jsonb := agents.fields_check(v_run.rubric_id);
  v_fields jsonb := coalesce(v_run.summary -> 'fields', (agents.run_parts(v_run)).fields);
  v_order text[] := array(select jsonb_array_elements_text(v_check -> 'prompts'));
begin
  return jsonb_build_object(
    'mode', v_check -> 'mode',
    'warnings', agents.rubric_warnings(v_run.rubric_id),
    'overall', case when v_run.status = 'running' then (agents.score_and_counts(v_run)).score else v_run.score end,
    'prompts', array(
      select jsonb_build_object('name', key, 'score', value)
      from jsonb_each(v_fields)
      order by array_position(v_order, key), key
    )
  ) || (
    select jsonb_build_object(
      'only_in_ground_truth', coalesce(
        array_agg(user_defined_id order by user_defined_id) filter (where has_output is null), '{}'
      ),
      'only_in_outputs', coalesce(
        array_agg(user_defined_id order by user_defined_id) filter (where has_case is null), '{}'
      )
    )
    from (
      select user_defined_id, true as has_case
      from agents.case_states
      where evaluation_id = v_run.evaluation_id and since_version <= v_run.cases_version
        and v_run.cases_version < until_version
    ) as cases
    full join (
      select distinct user_defined_id, true as has_output from agents.outputs where output_set_id = v_run.output_set_id
    ) as outputs using (user_defined_id)
    where v_run.output_set_id is not null
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_map_columns(p_columns jsonb, p_prompts jsonb)
 RETURNS uuid
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require(
    jsonb_typeof(p_columns) = 'array'
      and jsonb_typeof(p_prompts) = 'array', 'The columns and prompts must be JSON arrays'
  );
  select agents.require_no_problem(agents.value_problem('the request', p_columns || p_prompts));
  select agents.queue_task(
    'map_columns', jsonb_build_object('columns', p_columns, 'prompts', p_prompts), (agents.new_owner(null), null)
  );
$function$;

CREATE OR REPLACE FUNCTION agents.settle_script(p_rubric_id uuid, p_key text, p_source text)
 RETURNS text
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  insert into agents.comparison_scripts (rubric_id, key, source)
  select p_rubric_id, md5(p_key), chosen
  from coalesce(
    (
      select source
      from agents.comparison_scripts
      join agents.evaluation_rubrics as sibling on sibling.id = rubric_id
      join agents.evaluation_rubrics as own using (evaluation_id)
      where own.id = p_rubric_id and key = md5(p_key)
      limit 1
    ),
    p_source
  ) as chosen
  where chosen is not null
  on conflict do nothing;
  select source from agents.comparison_scripts where rubric_id = p_rubric_id and key = md5(p_key);
$function$;

CREATE OR REPLACE FUNCTION public.fn_get_comparison_script(p_run_id uuid)
 RETURNS text
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select (
    select string_agg(source, E'\n\n' order by created_at)
    from agents.comparison_scripts
    where rubric_id = run.rubric_id
  )
  from agents.run_for_caller(p_run_id) as run;
$function$;

CREATE OR REPLACE FUNCTION agents.extractor_for_caller(p_target_id uuid)
 RETURNS agents.targets
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require(definition ? 'prompts', format('"%s" is not an extractor: it has no prompts', name))
  from agents.target_for_caller(p_target_id);
  select agents.target_for_caller(p_target_id);
$function$;

CREATE OR REPLACE FUNCTION agents.valid_document_id(p_id text)
 RETURNS text
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require(length(coalesce(p_id, '')) <= 500, 'An id is limited to 500 characters');
  select nullif(btrim(p_id), '');
$function$;

CREATE OR REPLACE FUNCTION public.fn_add_documents(p_target_id uuid, p_upload_id uuid, p_replace boolean DEFAULT false)
 RETURNS integer
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_count integer := (agents.upload_for_caller(p_upload_id)).row_count;
begin
  perform agents.extractor_for_caller(p_target_id);
  perform agents.require_no_problem(agents.shape_problem(
    'document ' || position, body, '{"file_name": "string", "text": "string", "user_defined_id": "string?"}'
  ))
  from agents.upload_rows
  where upload_id = p_upload_id;

  delete from agents.documents where target_id = p_target_id and p_replace;
  insert into agents.documents (target_id, file_name, text, user_defined_id)
  select p_target_id, body ->> 'file_name', body ->> 'text', agents.valid_document_id(body ->> 'user_defined_id')
  from agents.upload_rows
  where upload_id = p_upload_id
  order by position;
  delete from agents.uploads where id = p_upload_id;
  return v_count;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_list_documents(p_target_id uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_skipped integer := greatest(agents.cursor_part(p_cursor, 1, 0), 0);
begin
  perform agents.target_for_caller(p_target_id);
  return agents.page(
    array(
      select (row_number() over (order by problem is null, id), to_jsonb(document))::agents.page_row
      from agents.document_ids as document
      where target_id = p_target_id
      order by problem is null, id
      offset v_skipped
      limit agents.rows_to_fetch(p_limit)
    ),
    p_limit,
    (select count(*) from agents.documents where target_id = p_target_id)
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.require_document(p_document_id uuid)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  perform agents.target_for_caller(target_id) from agents.documents where id = p_document_id;
  perform agents.require_found(found, 'document', p_document_id::text);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_set_document_id(p_document_id uuid, p_user_defined_id text)
 RETURNS void
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_document(p_document_id);
  update agents.documents set user_defined_id = agents.valid_document_id(p_user_defined_id) where id = p_document_id;
$function$;

CREATE OR REPLACE FUNCTION public.fn_delete_document(p_document_id uuid)
 RETURNS void
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_document(p_document_id);
  delete from agents.documents where id = p_document_id;
$function$;

CREATE OR REPLACE FUNCTION public.fn_assign_document_ids(p_target_id uuid, p_source jsonb)
 RETURNS uuid
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_target agents.targets := agents.extractor_for_caller(p_target_id);
  v_ids uuid[] := array(select id from agents.documents where target_id = p_target_id order by id);
begin
  perform agents.require_no_problem(agents.shape_problem(
    'p_source', p_source, '{"instruction": "string?", "field": "string?", "regex": "string?", "file_name": "boolean?"}'
  ));
  perform agents.require(count(*) = 1, 'Give one of instruction, field, regex and file_name')
  from jsonb_object_keys(p_source);
  return agents.queue_task(
    'assign_ids', jsonb_build_object('source', p_source, 'documents', v_ids),
    (v_target.owner_lenser_id, v_target.ai_lenser_id), cardinality(v_ids)
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_extract_and_validate(p_evaluation_id uuid)
 RETURNS uuid
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_evaluation agents.evaluations := agents.evaluation_for_caller(p_evaluation_id);
  v_holder agents.holder := (v_evaluation.owner_lenser_id, v_evaluation.ai_lenser_id);
  v_documents jsonb;
begin
  perform agents.require(
    v_evaluation.target_id is not null, 'This ground truth has no agent. Choose one, or upload outputs'
  );
  perform agents.require(v_evaluation.case_count > 0, format('The evaluation "%s" has no cases', v_evaluation.name));
  perform agents.extractor_for_caller(v_evaluation.target_id);
  perform agents.require_no_problem(
    'each document needs an id of its own: '
      || array_to_string((array_agg(format('%s (%s)', file_name, problem) order by id))[1:10], ', ')
  )
  from agents.document_ids
  where target_id = v_evaluation.target_id and problem is not null;

  select jsonb_agg(jsonb_build_object('id', id, 'user_defined_id', user_defined_id) order by id) into v_documents
  from agents.documents
  where target_id = v_evaluation.target_id;
  perform agents.require(v_documents is not null, 'The agent has no documents');

  return agents.queue_task(
    'extract',
    jsonb_build_object(
      'evaluation_id', p_evaluation_id,
      'target', agents.pinned_target(v_evaluation.target_id, null, v_holder),
      'documents', v_documents
    ),
    v_holder,
    jsonb_array_length(v_documents)
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.finish_extraction(p_task_id uuid, p_name text)
 RETURNS void
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_evaluation_id uuid;
  v_upload_id uuid;
  v_set_id uuid;
begin
  select request ->> 'evaluation_id' into v_evaluation_id
  from agents.tasks
  where id = p_task_id and status = 'running'
  for update;
  if not found then
    return;
  end if;
  insert into agents.uploads (row_count)
  select count(*) from agents.extracted_outputs where task_id = p_task_id
  returning id into v_upload_id;
  with taken as (delete from agents.extracted_outputs where task_id = p_task_id returning body)
  insert into agents.upload_chunks select v_upload_id, row_number() over () - 1, jsonb_build_array(body) from taken;

  v_set_id := public.fn_create_output_set(v_evaluation_id, p_name, p_upload_id => v_upload_id) ->> 'id';
  update agents.tasks
  set status = 'completed', done = total,
    result = jsonb_build_object('run_id', public.fn_queue_evaluation_run(v_evaluation_id, p_output_set_id => v_set_id))
  where id = p_task_id;
exception when no_data_found or invalid_parameter_value then
  update agents.tasks set status = 'failed', error = sqlerrm where id = p_task_id;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_get_result_document(p_result_id uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_result agents.evaluation_case_results;
  v_evaluation agents.evaluations;
begin
  select * into v_result from agents.evaluation_case_results where id = p_result_id;
  perform agents.require_found(found, 'result', p_result_id::text);
  v_evaluation := agents.evaluation_for_caller((agents.run_for_caller(v_result.evaluation_run_id)).evaluation_id);
  return (
    select jsonb_build_object('file_name', file_name, 'text', text)
    from agents.documents
    join agents.targets on targets.id = target_id
    where target_id = v_evaluation.target_id and user_defined_id = v_result.user_defined_id
      and agents.caller_may_use(targets.owner_lenser_id, targets.ai_lenser_id)
    order by documents.id desc
    limit 1
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_get_team_run_graph(p_team_run_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select jsonb_build_object(
    'nodes', array(
      select jsonb_build_object('key', node -> 'key', 'name', pinned_target #> array['targets', node ->> 'target_id', 'name'])
      from jsonb_array_elements(workflow -> 'nodes') as node
    ),
    'edges', workflow -> 'edges'
  )
  from
    agents.team_run_for_caller(p_team_run_id),
    jsonb_extract_path(pinned_target, 'targets', pinned_target ->> 'root', 'definition') as workflow;
$function$;

CREATE OR REPLACE FUNCTION agents.require_unused(p_user_kind text, p_user_name text)
 RETURNS void
 LANGUAGE sql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require(p_user_name is null, format('The %s "%s" still uses this', p_user_kind, p_user_name));
$function$;

CREATE OR REPLACE FUNCTION public.fn_delete_target(p_target_id uuid)
 RETURNS void
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.target_for_caller(p_target_id);
  select pg_advisory_xact_lock(hashtext('lenser.targets'));
  select agents.require_unused('target', min(name))
  from agents.targets
  where p_target_id in (select target_id from agents.parts_of(definition));
  select agents.require_unused('evaluation', min(name)) from agents.evaluations where target_id = p_target_id;
  delete from agents.targets where id = p_target_id;
$function$;

CREATE OR REPLACE FUNCTION public.fn_delete_model(p_model_id uuid)
 RETURNS void
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.model_for_caller(p_model_id);
  select pg_advisory_xact_lock(hashtext('lenser.targets'));
  select agents.require_unused('target', min(name))
  from agents.targets
  where (definition ->> 'model_id')::uuid = p_model_id;
  delete from agents.models where id = p_model_id;
$function$;

CREATE OR REPLACE FUNCTION public.fn_delete_workspace(p_ai_lenser_id uuid)
 RETURNS void
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select agents.require_manager(p_ai_lenser_id);
  select agents.require_allowed(
    agents.role_of(agents.caller_id(), p_ai_lenser_id) = 'owner' or agents.caller_is_trusted(),
    'delete this workspace: only an owner may'
  );
  -- With the row locked, nothing can be added between these checks and the delete.
  select from agents.ai_lensers where id = p_ai_lenser_id for update;
  select agents.require_unused('evaluation', min(name)) from agents.evaluations where ai_lenser_id = p_ai_lenser_id;
  select agents.require_unused('target', min(name)) from agents.targets where ai_lenser_id = p_ai_lenser_id;
  select agents.require_unused('model', min(label)) from agents.models where ai_lenser_id = p_ai_lenser_id;
  delete from agents.model_cache where owner_lenser_id = p_ai_lenser_id;
  delete from agents.ai_lensers where id = p_ai_lenser_id;
$function$;

CREATE OR REPLACE FUNCTION agents.forget_account()
 RETURNS trigger
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  delete from agents.evaluations where owner_lenser_id = old.id and ai_lenser_id is null;
  delete from agents.targets where owner_lenser_id = old.id and ai_lenser_id is null;
  delete from agents.models where owner_lenser_id = old.id and ai_lenser_id is null;
  delete from agents.model_cache where owner_lenser_id = old.id;

  update agents.ownerships
  set role = 'owner'
  where (ai_lenser_id, owner_lenser_id) in (
    select distinct on (ai_lenser_id) ai_lenser_id, owner_lenser_id
    from agents.ownerships
    where agents.role_of(old.id, ai_lenser_id) = 'owner' and owner_lenser_id <> old.id
      and role in ('owner', 'co_owner') and revoked_at is null
    order by ai_lenser_id, role = 'owner' desc, granted_at
  );
  return old;
end $function$;

CREATE TRIGGER forget_account BEFORE DELETE ON agents.profiles FOR EACH ROW EXECUTE FUNCTION agents.forget_account();

CREATE TRIGGER keep_reviews BEFORE UPDATE ON agents.reviews FOR EACH STATEMENT EXECUTE FUNCTION agents.refuse_change('A review never changes. Save a new one instead');

CREATE OR REPLACE FUNCTION agents.answer_hash(p_result agents.evaluation_case_results, p_cases_version integer)
 RETURNS uuid
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_details jsonb := p_result.details;
begin
  return md5(concat_ws(
    E'\n', (agents.case_as_run(p_result.case_id, p_cases_version)).input, p_result.output,
    nullif(p_result.tool_calls, '[]'),
    case
      when v_details ? 'turns'
        then jsonb_path_query_array(v_details, '$.turns[*].user') || jsonb_path_query_array(v_details, '$.turns[*].output')
      when jsonb_array_length(jsonb_path_query_array(v_details, '$.messages[*] ? (@.role == "user")')) > 1
        then v_details -> 'messages'
    end
  ));
end $function$;

CREATE OR REPLACE FUNCTION agents.cases_hash(p_run_id uuid)
 RETURNS uuid
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select md5(string_agg(case_id::text, '' order by case_id))::uuid
  from agents.evaluation_case_results
  where evaluation_run_id = p_run_id and iteration = 1;
$function$;

CREATE OR REPLACE FUNCTION agents.finished_run_for_caller(p_run_id uuid)
 RETURNS agents.evaluation_runs
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs := agents.run_for_caller(p_run_id);
begin
  perform agents.require(v_run.completed_at is not null, format('Run %s has not finished', v_run.number));
  return v_run;
end $function$;

CREATE OR REPLACE FUNCTION agents.reviewed_results(p_run agents.evaluation_runs)
 RETURNS TABLE(result agents.evaluation_case_results, reviews jsonb)
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET jit TO 'off'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_hash uuid;
begin
  for result in
    select * from agents.evaluation_case_results
    where evaluation_run_id = p_run.id and error is null
      and case_id = any (array(select distinct case_id from agents.reviews where evaluation_id = p_run.evaluation_id))
  loop
    v_hash := agents.answer_hash(result, p_run.cases_version);
    select jsonb_object_agg(coalesce(criterion, ''), jsonb_build_object('passed', passed, 'note', note) order by id)
    into reviews
    from agents.reviews
    where case_id = result.case_id and answer_hash = v_hash;
    if reviews is not null then
      return next;
    end if;
  end loop;
end $function$;

CREATE OR REPLACE FUNCTION agents.result_to_review(p_run agents.evaluation_runs, p_given jsonb, p_place text)
 RETURNS agents.evaluation_case_results
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET enable_seqscan TO 'off'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_id text := p_given ->> 'user_defined_id';
  v_case_id uuid := (
    select id from agents.evaluation_cases where evaluation_id = p_run.evaluation_id and user_defined_id = v_id
  );
  v_result agents.evaluation_case_results;
  v_problem text := agents.shape_problem('a review', p_given, '{
    "user_defined_id": "string", "passed": "boolean", "iteration": "number?", "criterion": "string?", "note": "string?",
    "place": "string?"
  }');
begin
  if v_problem is null then
    -- Only the index that starts with the case can serve this order, whatever the planner knows of a new run.
    select * into v_result
    from (
      select * from agents.evaluation_case_results
      where (case_id, evaluation_run_id) >= (v_case_id, p_run.id)
      order by case_id, evaluation_run_id, iteration
      limit p_run.iterations
    ) as nearest
    where case_id = v_case_id and evaluation_run_id = p_run.id
      and iteration = coalesce((p_given -> 'iteration')::numeric, 1);
    v_problem := case
      when p_run.iterations > 1 and not p_given ? 'iteration'
        then format('run %s has %s iterations, so a review needs an "iteration"', p_run.number, p_run.iterations)
      when not found then format(
        'run %s has no result for the id "%s"%s', p_run.number, v_id, ' in iteration ' || (p_given ->> 'iteration')
      )
      when v_result.output is null then format('"%s" has no output to review', v_id)
      when p_given ? 'criterion'
        and not coalesce(v_result.criteria, '[]') @> jsonb_build_array(jsonb_build_object('name', p_given -> 'criterion'))
        then format('"%s" was not scored by a criterion "%s"', v_id, p_given ->> 'criterion')
      when length(p_given ->> 'note') > 10000 then 'a note is limited to 10,000 characters'
    end;
  end if;
  perform agents.require(v_problem is null, p_place || ': ' || v_problem);
  return v_result;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_save_reviews(p_run_id uuid, p_reviews jsonb, p_random boolean DEFAULT false)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs := agents.finished_run_for_caller(p_run_id);
  v_drawn_from uuid := case when p_random then agents.cases_hash(p_run_id) end;
  v_batch_id uuid := agents.new_id();
  v_deciding text := agents.deciding_criterion(v_run);
  v_row record;
  v_result agents.evaluation_case_results;
begin
  perform agents.require(jsonb_typeof(p_reviews) = 'array', 'p_reviews must be a JSON array');
  for v_row in
    select given, place, first_value(place) over same_subject as first_place, row_number() over same_subject as turn
    from
      jsonb_array_elements(p_reviews) with ordinality as listed (written, number),
      jsonb_strip_nulls(written) as given,
      coalesce(given ->> 'place', 'Review ' || number) as place
    window same_subject as (
      partition by given -> 'user_defined_id', coalesce(given -> 'iteration', '1'), given -> 'criterion' order by number
    )
    order by number
  loop
    v_result := agents.result_to_review(v_run, v_row.given, v_row.place);
    perform agents.require(
      v_row.turn = 1,
      format('%s: "%s" already has a verdict at %s', v_row.place, v_result.user_defined_id, v_row.first_place)
    );
    insert into agents.reviews (
      evaluation_id, case_id, answer_hash, criterion, passed, note, drawn_from, batch_id, run_id, result_id, reviewer_id
    )
    values (
      v_run.evaluation_id, v_result.case_id, agents.answer_hash(v_result, v_run.cases_version),
      -- A sole criterion is the result itself.
      nullif(v_row.given ->> 'criterion', case when jsonb_array_length(v_result.criteria) = 1 then v_deciding end),
      (v_row.given -> 'passed')::boolean, nullif(btrim(v_row.given ->> 'note'), ''), v_drawn_from, v_batch_id,
      p_run_id, v_result.id, agents.caller_id()
    );
  end loop;
  return jsonb_build_object('batch_id', v_batch_id, 'saved', jsonb_array_length(p_reviews));
end $function$;

CREATE OR REPLACE FUNCTION public.fn_undo_reviews(p_run_id uuid, p_batch_id uuid DEFAULT NULL::uuid)
 RETURNS integer
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with own as (
    select review.id, batch_id
    from agents.reviews as review
    where evaluation_id = (select evaluation_id from agents.run_for_caller(p_run_id)) and run_id = p_run_id
      and reviewer_id is not distinct from agents.caller_id()
  ),
  undone as (
    delete from agents.reviews
    where id in (
      select id from own where batch_id = coalesce(p_batch_id, (select batch_id from own order by id desc limit 1))
    )
    returning id
  )
  select count(undone.id)::integer from agents.run_for_caller(p_run_id) left join undone on true;
$function$;

CREATE OR REPLACE FUNCTION public.fn_list_reviews(p_run_id uuid, p_result_id uuid DEFAULT NULL::uuid, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs := agents.run_for_caller(p_run_id);
begin
  return (
    with listed as (
      select review.id, iteration, jsonb_build_object(
        'id', review.id, 'result_id', result.id, 'user_defined_id', user_defined_id, 'iteration', iteration,
        'criterion', criterion, 'passed', review.passed, 'note', note, 'is_random', drawn_from is not null,
        'is_carried_over', run_id <> p_run_id, 'reviewer_id', reviewer_id, 'reviewer', agents.email_of(reviewer_id),
        'created_at', review.created_at
      ) as item
      from agents.reviews as review
      join agents.evaluation_case_results as result using (case_id)
      where evaluation_id = v_run.evaluation_id and evaluation_run_id = p_run_id
        and (p_result_id is null or result.id = p_result_id)
        and answer_hash = agents.answer_hash(result, v_run.cases_version)
    )
    select agents.page(
      array(
        select (id || ':' || iteration, item)::agents.page_row
        from listed
        where (id, iteration) < (agents.older_than(p_cursor), agents.cursor_part(p_cursor, 2, 0))
        order by id desc, iteration desc
        limit agents.rows_to_fetch(p_limit)
      ),
      p_limit,
      (select count(*) from listed)
    )
  );
end $function$;

create policy "with the evaluation" on agents.reviews as permissive for select to authenticated using ((evaluation_id IN ( SELECT evaluations.id
   FROM agents.evaluations)));

CREATE OR REPLACE FUNCTION agents.judged_criteria(p_run agents.evaluation_runs)
 RETURNS SETOF jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select jsonb_path_query(
    criteria, '$[*] ? (@.check.type == "judge" || @.check.type == "faithfulness" || @.check.mode == "standard")'
  )
  from agents.evaluation_rubrics
  where id = p_run.rubric_id;
$function$;

CREATE OR REPLACE FUNCTION agents.deciding_criterion(p_run agents.evaluation_runs)
 RETURNS text
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select coalesce(
    (select min(criterion ->> 'name') from agents.judged_criteria(p_run) as criterion having count(*) = 1),
    case when jsonb_array_length(p_run.summary -> 'criteria') = 1 then p_run.summary #>> '{criteria, 0, name}' end
  );
$function$;

CREATE OR REPLACE FUNCTION agents.is_example(p_examples jsonb, p_result agents.evaluation_case_results, p_cases_version integer)
 RETURNS boolean
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
begin
  return exists (
    select from jsonb_array_elements(p_examples) as example
    where example ->> 'id' = p_result.user_defined_id or example -> 'output' = p_result.output
      and example -> 'input' = (agents.case_as_run(p_result.case_id, p_cases_version)).input
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.verdict_pairs(p_run agents.evaluation_runs)
 RETURNS TABLE(result_id uuid, criterion text, by_person boolean, computed boolean, note text, reason text, is_example boolean)
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET jit TO 'off'
 SET extra_float_digits TO '1'
AS $function$
  with run as materialized (
    select agents.deciding_criterion(p_run) as deciding, coalesce(jsonb_object_agg(
      criterion ->> 'name', criterion #> '{check, examples}'
    ) filter (where criterion -> 'check' ? 'examples'), '{}') as examples
    from agents.judged_criteria(p_run) as criterion
  )
  select (result).id, pair.*
  from run, agents.reviewed_results(p_run), lateral (
    with scored as (
      select
        name, coalesce(passed, score >= 1 - 1e-9) as passed, reason,
        examples ? name and agents.is_example(examples -> name, result, p_run.cases_version) as is_example
      from jsonb_to_recordset((result).criteria) as (name text, passed boolean, score float8, reason text)
    ),
    rest as (select bool_and(passed) is not false as has_passed from scored where name is distinct from deciding)
    select
      null, coalesce((reviews #> '{"", passed}')::boolean, (reviews -> deciding -> 'passed')::boolean and has_passed),
      not (result).has_failed, coalesce(reviews -> '', reviews -> deciding) ->> 'note',
      (select string_agg(reason, E'\n') from scored where not passed or not (result).has_failed),
      exists (select from scored where is_example)
    from rest
    where reviews ?| array['', deciding]
    union all
    select name, (review -> 'passed')::boolean, passed, review ->> 'note', reason, is_example
    from scored, rest, coalesce(reviews -> name, case when name = deciding and has_passed then reviews -> '' end) as review
    where review is not null
  ) as pair;
$function$;

CREATE OR REPLACE FUNCTION agents.agreement(p_by_person boolean[], p_computed boolean[])
 RETURNS jsonb
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with cells as (
    select
      count(*) as total,
      count(*) filter (where person and judge) as both_pass,
      count(*) filter (where not person and not judge) as both_fail,
      count(*) filter (where person and not judge) as only_person_passes,
      count(*) filter (where judge and not person) as only_judge_passes,
      avg((person = judge)::integer) as observed,
      avg(person::integer) * avg(judge::integer) + avg((not person)::integer) * avg((not judge)::integer) as by_chance
    from unnest(p_by_person, p_computed) as pair (person, judge)
  )
  select jsonb_build_object(
    'compared', total,
    'agreement', observed::float8,
    'kappa', ((observed - by_chance) / nullif(1 - by_chance, 0))::float8,
    'table', to_jsonb(cells) - '{total, observed, by_chance}'::text[]
  )
  from cells;
$function$;

CREATE OR REPLACE FUNCTION public.fn_list_disagreements(p_run_id uuid, p_criterion text DEFAULT NULL::text, p_cursor text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs := agents.finished_run_for_caller(p_run_id);
  v_skipped integer := greatest(agents.cursor_part(p_cursor, 1, 0), 0);
begin
  return (
    with listed as (
      select pair.*, case_id, user_defined_id, iteration, output, row_number() over (order by position, iteration) as rank
      from agents.verdict_pairs(v_run) as pair
      join agents.evaluation_case_results on id = result_id
      where criterion is not distinct from p_criterion and by_person <> computed and not is_example
    )
    select agents.page(
      array(
        select (rank, jsonb_build_object(
          'result_id', result_id, 'user_defined_id', shown.user_defined_id, 'iteration', iteration,
          'input', agents.preview(state.input), 'output', agents.preview(output), 'passed', by_person, 'note', note,
          'reason', reason
        ))::agents.page_row
        from
          (select * from listed where rank > v_skipped order by rank limit agents.rows_to_fetch(p_limit)) as shown,
          agents.case_as_run(shown.case_id, v_run.cases_version) as state
        order by rank
      ),
      p_limit,
      (select count(*) from listed)
    )
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.fewest_random_reviews()
 RETURNS integer
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select 30;
$function$;

CREATE OR REPLACE FUNCTION agents.corrected_mean(p_computed double precision[], p_reviewed double precision[], p_weights double precision[], OUT mean double precision, OUT margin double precision, OUT p_value double precision)
 RETURNS record
 LANGUAGE plpgsql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v record;
  v_trust float8 := 0;
  v_error float8;
  v_degrees float8;
begin
  select
    count(reviewed)::float8 as sampled,
    (count(*) - count(reviewed))::float8 as others,
    sum(weight) filter (where reviewed is not null) as sample_weight,
    sum(weight) filter (where reviewed is null) as others_weight,
    sum(weight * weight) filter (where reviewed is not null) as sample_squares,
    avg(weight * weight) as usual_square,
    sum(weight * reviewed) / sum(weight) filter (where reviewed is not null) as reviewed_mean,
    sum(weight * computed) filter (where reviewed is not null) / sum(weight) filter (where reviewed is not null) as sample_mean,
    sum(weight * computed) filter (where reviewed is null) / sum(weight) filter (where reviewed is null) as others_mean,
    covar_pop(reviewed, computed) as covariance,
    var_samp(computed) as variance
  into v
  from unnest(p_computed, p_reviewed, p_weights) as each_case (computed, reviewed, weight);

  if v.others > 1 and v.variance > 1e-12 then
    v_trust := greatest(0, least(1, v.covariance / ((1 + v.sampled / v.others) * v.variance)));
  end if;
  mean := v.reviewed_mean + v_trust * coalesce(v.others_mean - v.sample_mean, 0);

  -- A small sample can miss all of a judge's errors and then seem certain. So one error each way is added to its spread.
  select sqrt(
    (sum((weight * (reviewed - v.reviewed_mean - v_trust * (computed - v.sample_mean))) ^ 2) + 2 * v.usual_square)
      / v.sample_weight ^ 2 * v.sampled / greatest(v.sampled - 1, 1)
    + coalesce(sum((weight * v_trust * (computed - v.others_mean)) ^ 2) filter (where reviewed is null) / v.others_weight ^ 2, 0)
  )
  into v_error
  from unnest(p_computed, p_reviewed, p_weights) as each_case (computed, reviewed, weight);

  v_degrees := greatest(v.sample_weight ^ 2 / v.sample_squares - 1, 1);
  margin := agents.t_critical(v_degrees) * v_error;
  p_value := agents.t_p_value(mean / v_error, v_degrees);
end $function$;

CREATE OR REPLACE FUNCTION agents.random_reviews(p_run agents.evaluation_runs, p_criterion text)
 RETURNS SETOF agents.reviews
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select review.*
  from agents.deciding_criterion(p_run) as deciding, agents.reviews as review
  where evaluation_id = p_run.evaluation_id and drawn_from is not null
    and coalesce(criterion, deciding, '') = coalesce(p_criterion, deciding, '');
$function$;

CREATE OR REPLACE FUNCTION agents.draws(p_run agents.evaluation_runs, p_criterion text, p_reviewed_ids uuid[])
 RETURNS TABLE(result_id uuid, place bigint, is_done boolean)
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET enable_nestloop TO 'off'
 SET jit TO 'off'
 SET work_mem TO '64MB'
 SET extra_float_digits TO '1'
AS $function$
  with drawn as (
    select case_id, bool_or(drawn_from = (select agents.cases_hash(p_run.id))) as is_from_these
    from agents.random_reviews(p_run, p_criterion)
    group by case_id
  )
  select
    id, row_number() over (order by is_from_these is not true, md5('review:' || user_defined_id)),
    drawn.case_id is not null and reviewed_id is not null
  from agents.evaluation_case_results as result
  join agents.case_outcomes as outcome using (evaluation_run_id, case_id)
  left join drawn using (case_id)
  left join unnest(p_reviewed_ids) as reviewed_id on reviewed_id = id
  where evaluation_run_id = p_run.id and iteration = 1 and outcome.score is not null and iterations = p_run.iterations
    and (p_criterion is null or criteria @> jsonb_build_array(jsonb_build_object('name', p_criterion)));
$function$;

CREATE OR REPLACE FUNCTION agents.sampled_cases(p_run agents.evaluation_runs)
 RETURNS TABLE(case_id uuid, case_hash text, weight double precision, computed double precision, reviewed double precision, has_example boolean, is_awaited boolean)
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET enable_nestloop TO 'off'
 SET jit TO 'off'
 SET work_mem TO '64MB'
 SET extra_float_digits TO '1'
AS $function$
  with verdicts as materialized (select * from agents.verdict_pairs(p_run) where criterion is null),
  draws as materialized (select * from agents.draws(p_run, null, array(select result_id from verdicts))),
  sample as (
    select result_id from agents.random_reviews(p_run, null) where run_id = p_run.id
    union
    select result_id from draws where place < (select coalesce(min(place), 2 ^ 31) from draws where not is_done)
  ),
  sampled as (select * from verdicts join sample using (result_id))
  select
    case_id, min(case_hash::text), min(weight)::float8,
    coalesce(avg(score) filter (where by_person is not null), avg(score))::float8, avg(by_person::integer)::float8,
    bool_or(is_example) is true, bool_or(place <= agents.fewest_random_reviews() and not is_done) is true
  from agents.evaluation_case_results
  left join sampled on sampled.result_id = id
  left join draws on draws.result_id = id
  where evaluation_run_id = p_run.id
  group by case_id
  having count(score) = p_run.iterations;
$function$;

CREATE OR REPLACE FUNCTION agents.correction(p_computed double precision[], p_reviewed double precision[], p_weights double precision[], p_has_example boolean, p_is_change boolean, p_awaited bigint DEFAULT NULL::bigint)
 RETURNS jsonb
 LANGUAGE plpgsql
 IMMUTABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_sampled integer := (select count(reviewed) from unnest(p_reviewed) as reviewed);
  v_needed integer := least(agents.fewest_random_reviews(), coalesce(cardinality(p_reviewed), 0)) - v_sampled;
  v_lowest float8 := case when p_is_change then -1 else 0 end;
  v record;
begin
  if v_needed > 0 or v_sampled = 0 then
    return jsonb_build_object(
      'random', v_sampled, 'more_needed', least(v_needed, nullif(p_awaited, 0)), 'corrected', null, 'warnings', '[]'::jsonb
    );
  end if;
  v := agents.corrected_mean(
    case when p_has_example then array_fill(0, array[cardinality(p_computed)]) else p_computed end, p_reviewed, p_weights
  );
  return jsonb_build_object(
    'random', v_sampled,
    'more_needed', 0,
    'corrected', jsonb_build_object(
      case when p_is_change then 'change' else 'score' end, greatest(v_lowest, least(1, v.mean)),
      'interval', array[greatest(v_lowest, least(1, v.mean - v.margin)), greatest(v_lowest, least(1, v.mean + v.margin))]
    ) || case
      when p_is_change then jsonb_build_object('p_value', v.p_value, 'verdict', agents.verdict(v.p_value, v.mean, true))
      else '{}'
    end,
    'warnings', array_remove(array[case when p_has_example then
      'The judge has cases of the random sample as examples, so the corrected interval rests on the reviews alone. '
      'Picked cases as examples would keep it narrower.'
    end], null)
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_get_review_queue(p_run_id uuid, p_criterion text DEFAULT NULL::text, p_limit integer DEFAULT 100)
 RETURNS jsonb
 LANGUAGE sql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select to_jsonb(array(
    select result_id
    from agents.draws(run, p_criterion, array(
      select result_id from agents.verdict_pairs(run) where criterion is not distinct from p_criterion
    ))
    where not is_done
    order by place
    limit agents.rows_to_fetch(p_limit) - 1
  ))
  from agents.finished_run_for_caller(p_run_id) as run;
$function$;

CREATE OR REPLACE FUNCTION agents.with_reviewed_criteria(p_run agents.evaluation_runs, p_result agents.evaluation_case_results, p_reviews jsonb, OUT score double precision, OUT has_failed boolean)
 RETURNS record
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with scored as (
    select *, row_number() over (partition by turn order by place desc)::integer as from_end
    from rows from (jsonb_to_recordset(p_result.criteria) as (name text, score float8, passed boolean, turn integer))
      with ordinality as listed (name, score, passed, turn, place)
  )
  select
    sum(given.weight * coalesce(by_person::integer, case rule ->> 'operator'
      when '<=' then 1 - scored.score
      when '==' then 1 - abs(scored.score - coalesce((rule -> 'threshold')::float8, 1))
      else scored.score
    end)) / sum(given.weight),
    not bool_and(coalesce(by_person, passed, scored.score >= 1 - 1e-9))
  from
    agents.case_as_run(p_result.case_id, p_run.cases_version) as state,
    scored,
    coalesce(
      -- The own checks of a case, or of a turn, are its last criteria.
      case when turn is null then state.checks else state.conversation -> 'turns' -> (turn - 1) -> 'checks' end -> -from_end,
      (
        select criterion
        from agents.evaluation_rubrics, jsonb_array_elements(criteria) as criterion
        where id = p_run.rubric_id and concat('turn ' || turn || ': ', criterion ->> 'name') = name
      )
    ) as rule,
    lateral (values (coalesce((rule -> 'weight')::float8, 1), (p_reviews -> name -> 'passed')::boolean))
      as given (weight, by_person);
$function$;

CREATE OR REPLACE FUNCTION agents.reviewed_cases(p_run agents.evaluation_runs)
 RETURNS TABLE(user_defined_id text, weight double precision, score double precision, has_failed boolean, reviewed bigint)
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET enable_nestloop TO 'off'
 SET jit TO 'off'
 SET work_mem TO '64MB'
 SET extra_float_digits TO '1'
AS $function$
  with reviewed as materialized (
    select result, reviews, (reviews #> '{"", passed}')::boolean as passed from agents.reviewed_results(p_run)
  ),
  changed as (
    select (result).id, passed::integer as score, not passed as has_failed from reviewed where passed is not null
    union all
    select (result).id, score, has_failed
    from reviewed, agents.with_reviewed_criteria(p_run, result, reviews)
    where passed is null
  )
  select
    user_defined_id, min(weight)::float8, avg(coalesce(changed.score, result.score::float8)),
    bool_or(coalesce(changed.has_failed, result.has_failed)), count(changed.id)
  from agents.evaluation_case_results as result
  left join changed using (id)
  where evaluation_run_id = p_run.id
  group by user_defined_id
  having count(result.score) = p_run.iterations;
$function$;

CREATE OR REPLACE FUNCTION public.fn_get_review_summary(p_run_id uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs := agents.finished_run_for_caller(p_run_id);
  v_counts jsonb := v_run.summary -> 'counts';
  v_summary jsonb;
begin
  with pairs as materialized (select * from agents.verdict_pairs(v_run)),
  names as (
    select null as name
    union select criterion ->> 'name' from agents.judged_criteria(v_run) as criterion
    union select criterion from pairs
  ),
  measured as (
    select name, agents.agreement(
      array_agg(by_person) filter (where not is_example), array_agg(computed) filter (where not is_example)
    ) || jsonb_build_object('examples', count(*) filter (where is_example)) as figures
    from names
    left join pairs on criterion is not distinct from name
    group by name
  )
  select (select figures from measured where name is null) || jsonb_build_object(
    'run_id', p_run_id, 'score', v_run.score,
    'criteria', array(select jsonb_build_object('name', name) || figures from measured where name is not null order by name)
  )
  into v_summary;

  -- Every report asks for this, so a run that nobody reviewed must not be read through.
  if not exists (select from agents.reviews where evaluation_id = v_run.evaluation_id) then
    return v_summary || jsonb_build_object(
      'reviewed', 0, 'reviewed_score', v_run.score, 'reviewed_counts', v_counts, 'random', 0, 'corrected', null,
      'more_needed', least(agents.fewest_random_reviews(), (v_counts -> 'passed')::integer + (v_counts -> 'failed')::integer),
      'warnings', '[]'::jsonb
    );
  end if;
  return v_summary || (
    select jsonb_build_object(
      'reviewed', coalesce(sum(reviewed), 0),
      'reviewed_score', case when v_run.score is not null then sum(score * weight) / sum(weight) end,
      'reviewed_counts', v_counts || jsonb_build_object(
        'passed', count(*) filter (where not has_failed), 'failed', count(*) filter (where has_failed)
      )
    )
    from agents.reviewed_cases(v_run)
  ) || (
    select agents.correction(
      array_agg(computed), array_agg(reviewed), array_agg(weight), bool_or(has_example), false,
      count(*) filter (where is_awaited)
    )
    from agents.sampled_cases(v_run)
  );
end $function$;

CREATE OR REPLACE FUNCTION public.fn_compare_reviews(p_run_id uuid, p_baseline_run_id uuid DEFAULT NULL::uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE SECURITY DEFINER
 SET search_path TO ''
 SET statement_timeout TO '10min'
 SET enable_nestloop TO 'off'
 SET jit TO 'off'
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs := agents.completed_run_for_caller(p_run_id);
  v_baseline agents.evaluation_runs := agents.run_to_compare_with(v_run, p_baseline_run_id);
begin
  if not exists (select from agents.reviews where evaluation_id = v_run.evaluation_id) then
    return null;
  end if;
  return (
    with paired as (
      select
        group_name, user_defined_id, pair.weight, earlier.score as earlier, later.score as later,
        earlier.reviewed + later.reviewed as reviewed
      from agents.case_pairs(p_run_id, v_baseline.id) as pair
      join agents.reviewed_cases(v_baseline) as earlier using (user_defined_id)
      join agents.reviewed_cases(v_run) as later using (user_defined_id)
      where state = 'paired'
    ),
    units as (
      select sum(earlier * weight) / sum(weight) as earlier, sum(later * weight) / sum(weight) as later, sum(weight) as weight
      from paired
      group by group_name, case when group_name is null then user_defined_id end
    )
    select jsonb_build_object(
      'reviewed', agents.test_units(v_run, array_agg(earlier), array_agg(later), array_agg(weight))
    ) || (
      select agents.correction(
        array_agg(later.computed - earlier.computed), array_agg(later.reviewed - earlier.reviewed),
        array_agg(later.weight), bool_or(later.has_example or earlier.has_example), true,
        count(*) filter (where later.is_awaited or earlier.is_awaited)
      )
      from agents.sampled_cases(v_run) as later
      join agents.sampled_cases(v_baseline) as earlier using (case_id, case_hash)
    )
    from units
    having (select sum(reviewed) from paired) > 0
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.queue_judge_task(p_kind text, p_run agents.evaluation_runs, p_options jsonb, p_request jsonb, p_total integer)
 RETURNS uuid
 LANGUAGE plpgsql
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_evaluation agents.evaluations := agents.evaluation_for_caller(p_run.evaluation_id);
  v_chosen agents.evaluation_runs := agents.run_with_options(coalesce(p_options, '{}'), '{}');
begin
  return agents.queue_task(
    p_kind,
    p_request || jsonb_build_object(
      'place_id', coalesce(v_evaluation.ai_lenser_id, v_evaluation.owner_lenser_id),
      'judge_model', coalesce(p_options -> 'judge_model', p_request -> 'judge_model'),
      'reserved_for', case when v_chosen.is_reserved then v_chosen.runner_id end
    ),
    (v_evaluation.owner_lenser_id, v_evaluation.ai_lenser_id),
    p_total
  );
exception when invalid_text_representation then
  raise invalid_parameter_value using message = sqlerrm;
end $function$;

CREATE OR REPLACE FUNCTION agents.judged_sample(p_result_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select jsonb_build_object(
    'input', agents.keep_digits(state.input), 'expected', agents.keep_digits(state.expected), 'output', output,
    'tool_calls', tool_calls, 'messages', details -> 'messages', 'conversation', state.conversation,
    'turns', case when state.conversation is not null then details -> 'turns' end
  )
  from agents.evaluation_case_results as result
  join agents.evaluation_runs as run on run.id = evaluation_run_id,
  agents.case_as_run(result.case_id, cases_version) as state
  where result.id = p_result_id;
$function$;

CREATE OR REPLACE FUNCTION agents.judge_examples(p_run agents.evaluation_runs, p_criterion text, p_ids jsonb)
 RETURNS jsonb
 LANGUAGE plpgsql
 STABLE STRICT
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_examples jsonb;
begin
  select coalesce(jsonb_agg(example order by user_defined_id), '[]') into v_examples
  from (
    select distinct on (user_defined_id) user_defined_id,
      (
        select jsonb_object_agg(key, value)
        from jsonb_each(agents.judged_sample(id))
        where key = 'output' or key in ('input', 'expected', 'tool_calls') and value <> 'null'
      ) || jsonb_strip_nulls(jsonb_build_object('id', user_defined_id, 'passed', by_person, 'note', note)) as example
    from agents.verdict_pairs(p_run)
    join agents.evaluation_case_results on id = result_id
    where criterion = p_criterion and p_ids ? user_defined_id
    order by user_defined_id, by_person = computed, iteration
  ) as examples;
  perform agents.require(
    v_examples @> jsonb_build_array(jsonb_build_object('id', id)),
    format('"%s" cannot be an example: it has no review of "%s" in this run', id, p_criterion)
  )
  from jsonb_array_elements_text(p_ids) as id;
  return v_examples;
end $function$;

CREATE OR REPLACE FUNCTION public.fn_try_judge(p_run_id uuid, p_changes jsonb, p_options jsonb DEFAULT '{}'::jsonb)
 RETURNS uuid
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs := agents.finished_run_for_caller(p_run_id);
  v_judges jsonb[] := array(select judge from agents.judged_criteria(v_run) as judge where judge #>> '{check, type}' = 'judge');
  v_names text := (select string_agg(format('"%s"', judge ->> 'name'), ', ') from unnest(v_judges) as judge);
  v_name text := coalesce(p_changes ->> 'criterion', case when cardinality(v_judges) = 1 then v_judges[1] ->> 'name' end);
  v_criterion jsonb := (select judge from unnest(v_judges) as judge where judge ->> 'name' = v_name);
  v_cases jsonb;
begin
  perform agents.require_no_problem(agents.shape_problem(
    'p_changes', p_changes, '{"criterion": "string?", "prompt": "string?", "model": "string?", "examples": "array?"}'
  ));
  perform agents.require(v_names is not null, format('The rubric of run %s has no "judge" check', v_run.number));
  perform agents.require(v_criterion is not null, 'Name the criterion whose judge to try: ' || v_names);
  v_criterion := jsonb_set(v_criterion, '{check}', (v_criterion -> 'check') || p_changes - 'criterion');
  if p_changes ? 'examples' then
    v_criterion := jsonb_set(v_criterion, '{check, examples}', agents.judge_examples(v_run, v_name, p_changes -> 'examples'));
  end if;
  perform agents.valid_criteria(jsonb_build_array(v_criterion));

  select jsonb_agg(
    jsonb_build_object(
      'result_id', result_id, 'user_defined_id', user_defined_id, 'passed', by_person, 'computed', computed,
      'is_example', is_example or agents.is_example(v_criterion #> '{check, examples}', result, v_run.cases_version)
    )
    order by position, iteration
  )
  into v_cases
  from agents.verdict_pairs(v_run)
  join agents.evaluation_case_results as result on id = result_id
  where criterion = v_name;
  perform agents.require(
    v_cases @> '[{"is_example": false}]',
    format('Run %s has no review of "%s" to measure a judge by, other than its examples', v_run.number, v_name)
  );
  return agents.queue_judge_task(
    'try_judge', v_run, p_options,
    jsonb_build_object('criterion', v_criterion, 'cases', v_cases, 'judge_model', v_run.scoring_models -> 'judge'),
    jsonb_array_length(v_cases)
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.output_pairs(p_run_id uuid, p_baseline_run_id uuid)
 RETURNS TABLE(user_defined_id text, result_id uuid, baseline_result_id uuid, "position" integer, iteration integer)
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET enable_nestloop TO 'off'
 SET jit TO 'off'
 SET extra_float_digits TO '1'
AS $function$
  select later.user_defined_id, later.id, earlier.id, later.position, iteration
  from agents.evaluation_case_results as later
  join agents.evaluation_case_results as earlier using (case_id, iteration)
  where later.evaluation_run_id = p_run_id and earlier.evaluation_run_id = p_baseline_run_id
    and later.output is not null and earlier.output is not null
    and (
      later.case_hash = earlier.case_hash
        or (
          select ours -> 'input' = theirs -> 'input' and ours -> 'conversation' = theirs -> 'conversation'
          from agents.judged_sample(later.id) as ours, agents.judged_sample(earlier.id) as theirs
        )
    );
$function$;

CREATE OR REPLACE FUNCTION agents.preference_test(p_choices jsonb)
 RETURNS jsonb
 LANGUAGE sql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  with cases as (
    select case_id, group_name, min(weight)::float8 as weight, avg(choice) as choice
    from jsonb_to_recordset(p_choices) as chosen (result_id uuid, choice float8)
    join agents.evaluation_case_results on id = result_id
    group by case_id, group_name
  ),
  units as (
    select sum(choice * weight) / sum(weight) as choice, sum(weight) as weight
    from cases
    group by group_name, case when group_name is null then case_id end
  )
  select agents.paired_test(array_agg(greatest(-choice, 0)), array_agg(greatest(choice, 0)), array_agg(weight)) from units;
$function$;

CREATE OR REPLACE FUNCTION public.fn_compare_outputs(p_run_id uuid, p_question text, p_baseline_run_id uuid DEFAULT NULL::uuid, p_options jsonb DEFAULT '{}'::jsonb)
 RETURNS uuid
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_run agents.evaluation_runs := agents.finished_run_for_caller(p_run_id);
  v_baseline agents.evaluation_runs := case
    when p_baseline_run_id is null then agents.run_to_compare_with(v_run, null)
    else agents.finished_run_for_caller(p_baseline_run_id)
  end;
  v_pairs integer := (select count(*) from agents.output_pairs(p_run_id, v_baseline.id));
begin
  perform agents.require(length(btrim(p_question)) between 1 and 10000, 'The question must have 1 to 10,000 characters');
  perform agents.require(v_baseline.evaluation_id = v_run.evaluation_id, 'The two runs must be of one evaluation');
  perform agents.require(v_baseline.id <> p_run_id, format('Run %s cannot be compared with itself. Name another', v_run.number));
  perform agents.require(v_pairs > 0, 'The two runs have no outputs for the same input');
  return agents.queue_judge_task(
    'compare_outputs', v_run, p_options,
    jsonb_build_object(
      'run_id', p_run_id, 'baseline_run_id', v_baseline.id, 'question', btrim(p_question), 'results', v_run.result_count
    ),
    v_pairs
  );
end $function$;

CREATE OR REPLACE FUNCTION agents.case_of_result(p_result_id uuid)
 RETURNS agents.case_states
 LANGUAGE plpgsql
 STABLE
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_result agents.evaluation_case_results;
begin
  select * into v_result from agents.evaluation_case_results where id = p_result_id;
  perform agents.require_found(found, 'result', p_result_id::text);
  return agents.case_as_run(v_result.case_id, (agents.run_for_caller(v_result.evaluation_run_id)).cases_version);
end $function$;

CREATE OR REPLACE FUNCTION public.fn_accept_output(p_result_id uuid)
 RETURNS jsonb
 LANGUAGE plpgsql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
declare
  v_as_run agents.case_states := agents.case_of_result(p_result_id);
  v_case agents.evaluation_cases := agents.lock_case(v_as_run.case_id);
  v_output jsonb := (select nullif(output, 'null') from agents.evaluation_case_results where id = p_result_id);
begin
  perform agents.require(v_output is not null, format('"%s" has no output to accept', v_case.user_defined_id));
  perform agents.require(
    v_case.input = v_as_run.input, format('The input of "%s" has changed since this output', v_case.user_defined_id)
  );
  -- An object with only a matcher's keys would be read as a matcher, and not as data.
  if jsonb_typeof(v_output) = 'object' and v_output <> '{}' then
    if v_output - array(select jsonb_array_elements_text(agents.check_options() -> 'matches')) = '{}' then
      v_output := jsonb_build_object('exact', v_output);
    end if;
  end if;
  return public.fn_update_evaluation_case(v_case.id, jsonb_build_object('expected', v_output));
end $function$;

CREATE OR REPLACE FUNCTION public.fn_copy_case(p_result_id uuid, p_evaluation_id uuid)
 RETURNS jsonb
 LANGUAGE sql
 SECURITY DEFINER
 SET search_path TO ''
 SET extra_float_digits TO '1'
AS $function$
  select public.fn_add_evaluation_case(p_evaluation_id, jsonb_build_object(
    'user_defined_id', user_defined_id, 'input', input, 'expected', expected, 'weight', weight, 'tags', tags,
    'checks', checks, 'group', group_name
  ) || coalesce(conversation, '{}'))
  from agents.case_of_result(p_result_id);
$function$;

CREATE OR REPLACE FUNCTION agents.refuse_token()
 RETURNS trigger
 LANGUAGE plpgsql
 SET search_path TO ''
AS $function$
begin
  perform agents.require_person('keep anything outside its workspace');
  return new;
end $function$;

CREATE TRIGGER keep_tokens_inside BEFORE INSERT OR UPDATE OF ai_lenser_id ON agents.evaluations FOR EACH ROW WHEN (new.ai_lenser_id IS NULL) EXECUTE FUNCTION agents.refuse_token();

CREATE TRIGGER keep_tokens_inside BEFORE INSERT OR UPDATE OF ai_lenser_id ON agents.targets FOR EACH ROW WHEN (new.ai_lenser_id IS NULL) EXECUTE FUNCTION agents.refuse_token();

CREATE TRIGGER keep_tokens_inside BEFORE INSERT OR UPDATE OF ai_lenser_id ON agents.models FOR EACH ROW WHEN (new.ai_lenser_id IS NULL) EXECUTE FUNCTION agents.refuse_token();

CREATE OR REPLACE FUNCTION agents.rpc_signatures()
 RETURNS jsonb
 LANGUAGE sql
 IMMUTABLE
 SET search_path TO ''
AS $function$
  select '{
    "fn_get_task": "public.fn_get_task(uuid)",
    "fn_copy_case": "public.fn_copy_case(uuid, uuid)",
    "fn_rank_runs": "public.fn_rank_runs(uuid[], uuid)",
    "fn_try_judge": "public.fn_try_judge(uuid, jsonb, jsonb)",
    "fn_get_target": "public.fn_get_target(uuid)",
    "fn_set_member": "public.fn_set_member(uuid, text, text)",
    "fn_try_target": "public.fn_try_target(uuid, jsonb, uuid)",
    "fn_cancel_task": "public.fn_cancel_task(uuid)",
    "fn_list_models": "public.fn_list_models(uuid, text, integer)",
    "fn_list_tokens": "public.fn_list_tokens(uuid, text, integer)",
    "fn_map_columns": "public.fn_map_columns(jsonb, jsonb)",
    "fn_rescore_run": "public.fn_rescore_run(uuid, jsonb)",
    "fn_upload_rows": "public.fn_upload_rows(jsonb, uuid, integer)",
    "fn_compare_runs": "public.fn_compare_runs(uuid, uuid)",
    "fn_create_model": "public.fn_create_model(jsonb, uuid, boolean)",
    "fn_create_token": "public.fn_create_token(uuid, text)",
    "fn_delete_model": "public.fn_delete_model(uuid)",
    "fn_get_team_run": "public.fn_get_team_run(uuid)",
    "fn_import_suite": "public.fn_import_suite(text, uuid, jsonb, jsonb, uuid, text, uuid, jsonb, boolean)",
    "fn_list_members": "public.fn_list_members(uuid, text, integer)",
    "fn_list_reviews": "public.fn_list_reviews(uuid, uuid, text, integer)",
    "fn_list_targets": "public.fn_list_targets(uuid, text, integer)",
    "fn_revoke_token": "public.fn_revoke_token(uuid)",
    "fn_save_reviews": "public.fn_save_reviews(uuid, jsonb, boolean)",
    "fn_try_criteria": "public.fn_try_criteria(uuid, jsonb, jsonb)",
    "fn_undo_reviews": "public.fn_undo_reviews(uuid, uuid)",
    "fn_update_model": "public.fn_update_model(uuid, jsonb)",
    "fn_accept_output": "public.fn_accept_output(uuid)",
    "fn_add_documents": "public.fn_add_documents(uuid, uuid, boolean)",
    "fn_create_target": "public.fn_create_target(text, text, jsonb, uuid, boolean)",
    "fn_delete_target": "public.fn_delete_target(uuid)",
    "fn_remove_member": "public.fn_remove_member(uuid, uuid)",
    "fn_remove_runner": "public.fn_remove_runner(uuid)",
    "fn_update_target": "public.fn_update_target(uuid, text, jsonb)",
    "fn_discard_upload": "public.fn_discard_upload(uuid)",
    "fn_exchange_calls": "public.fn_exchange_calls(uuid, jsonb, uuid[], integer)",
    "fn_get_evaluation": "public.fn_get_evaluation(uuid)",
    "fn_group_failures": "public.fn_group_failures(uuid, uuid, uuid)",
    "fn_list_documents": "public.fn_list_documents(uuid, text, integer)",
    "fn_list_team_runs": "public.fn_list_team_runs(uuid, text, integer)",
    "fn_list_workflows": "public.fn_list_workflows(uuid, text, integer)",
    "fn_run_evaluation": "public.fn_run_evaluation(uuid, uuid)",
    "fn_search_results": "public.fn_search_results(uuid, jsonb, uuid, text, integer)",
    "fn_assign_workflow": "public.fn_assign_workflow(uuid, text, uuid)",
    "fn_cancel_team_run": "public.fn_cancel_team_run(uuid)",
    "fn_compare_outputs": "public.fn_compare_outputs(uuid, text, uuid, jsonb)",
    "fn_compare_reviews": "public.fn_compare_reviews(uuid, uuid)",
    "fn_delete_document": "public.fn_delete_document(uuid)",
    "fn_get_case_result": "public.fn_get_case_result(uuid)",
    "fn_list_workspaces": "public.fn_list_workspaces(text, integer)",
    "fn_register_runner": "public.fn_register_runner(uuid, jsonb, uuid)",
    "fn_set_document_id": "public.fn_set_document_id(uuid, text)",
    "fn_create_workspace": "public.fn_create_workspace(text, uuid)",
    "fn_delete_workspace": "public.fn_delete_workspace(uuid)",
    "fn_get_case_history": "public.fn_get_case_history(uuid, uuid)",
    "fn_get_review_queue": "public.fn_get_review_queue(uuid, text, integer)",
    "fn_get_run_verdicts": "public.fn_get_run_verdicts(uuid[])",
    "fn_list_evaluations": "public.fn_list_evaluations(uuid, text, integer, text, boolean)",
    "fn_list_output_sets": "public.fn_list_output_sets(uuid, text, integer)",
    "fn_rename_workspace": "public.fn_rename_workspace(uuid, text)",
    "fn_accept_invitation": "public.fn_accept_invitation(uuid)",
    "fn_create_output_set": "public.fn_create_output_set(uuid, text, jsonb, uuid)",
    "fn_delete_evaluation": "public.fn_delete_evaluation(uuid)",
    "fn_dispatch_team_run": "public.fn_dispatch_team_run(uuid, jsonb)",
    "fn_get_worker_status": "public.fn_get_worker_status()",
    "fn_list_case_changes": "public.fn_list_case_changes(uuid, text, uuid, text, integer, uuid)",
    "fn_unassign_workflow": "public.fn_unassign_workflow(uuid)",
    "fn_update_evaluation": "public.fn_update_evaluation(uuid, jsonb)",
    "fn_get_evaluation_run": "public.fn_get_evaluation_run(uuid)",
    "fn_get_review_summary": "public.fn_get_review_summary(uuid)",
    "fn_get_team_run_graph": "public.fn_get_team_run_graph(uuid)",
    "fn_list_disagreements": "public.fn_list_disagreements(uuid, text, text, integer)",
    "fn_add_evaluation_case": "public.fn_add_evaluation_case(uuid, jsonb)",
    "fn_assign_document_ids": "public.fn_assign_document_ids(uuid, jsonb)",
    "fn_compare_with_report": "public.fn_compare_with_report(uuid, uuid, jsonb)",
    "fn_get_evaluation_case": "public.fn_get_evaluation_case(uuid)",
    "fn_get_result_document": "public.fn_get_result_document(uuid)",
    "fn_get_validation_grid": "public.fn_get_validation_grid(uuid, text, text, integer)",
    "fn_list_cases_versions": "public.fn_list_cases_versions(uuid, text, integer)",
    "fn_extract_and_validate": "public.fn_extract_and_validate(uuid)",
    "fn_list_evaluation_runs": "public.fn_list_evaluation_runs(uuid, text, integer)",
    "fn_list_version_changes": "public.fn_list_version_changes(uuid, integer, text, integer)",
    "fn_queue_evaluation_run": "public.fn_queue_evaluation_run(uuid, uuid, uuid, integer, integer, jsonb)",
    "fn_cancel_evaluation_run": "public.fn_cancel_evaluation_run(uuid)",
    "fn_delete_evaluation_run": "public.fn_delete_evaluation_run(uuid)",
    "fn_get_comparison_script": "public.fn_get_comparison_script(uuid)",
    "fn_get_validation_scores": "public.fn_get_validation_scores(uuid)",
    "fn_list_cases_at_version": "public.fn_list_cases_at_version(uuid, integer, text, integer)",
    "fn_list_evaluation_cases": "public.fn_list_evaluation_cases(uuid, text, integer, text, text)",
    "fn_prune_evaluation_runs": "public.fn_prune_evaluation_runs(uuid, integer, timestamp with time zone, boolean)",
    "fn_restore_cases_version": "public.fn_restore_cases_version(uuid, integer)",
    "fn_set_ground_truth_cell": "public.fn_set_ground_truth_cell(uuid, text, jsonb)",
    "fn_delete_evaluation_case": "public.fn_delete_evaluation_case(uuid)",
    "fn_export_results_as_json": "public.fn_export_results_as_json(uuid, text, integer)",
    "fn_get_evaluation_results": "public.fn_get_evaluation_results(uuid, boolean, text, integer)",
    "fn_get_evaluation_webhook": "public.fn_get_evaluation_webhook(uuid)",
    "fn_list_cases_across_runs": "public.fn_list_cases_across_runs(uuid[], boolean, text, integer)",
    "fn_set_evaluation_webhook": "public.fn_set_evaluation_webhook(uuid, text, text)",
    "fn_update_evaluation_case": "public.fn_update_evaluation_case(uuid, jsonb)",
    "fn_get_evaluation_baseline": "public.fn_get_evaluation_baseline(uuid)",
    "fn_import_evaluation_cases": "public.fn_import_evaluation_cases(uuid, uuid, boolean)",
    "fn_list_evaluation_rubrics": "public.fn_list_evaluation_rubrics(uuid, text, integer)",
    "fn_set_evaluation_baseline": "public.fn_set_evaluation_baseline(uuid, uuid)",
    "fn_clear_evaluation_webhook": "public.fn_clear_evaluation_webhook(uuid)",
    "fn_create_evaluation_rubric": "public.fn_create_evaluation_rubric(uuid, jsonb)",
    "fn_clear_evaluation_baseline": "public.fn_clear_evaluation_baseline(uuid)",
    "fn_export_evaluation_results": "public.fn_export_evaluation_results(uuid, text, integer)",
    "fn_create_evaluation_with_cases": "public.fn_create_evaluation_with_cases(text, text, uuid, jsonb, jsonb, text, uuid, uuid)",
    "fn_trigger_post_run_evaluations": "public.fn_trigger_post_run_evaluations(uuid, uuid)"
}'::jsonb;
$function$;

comment on table agents.api_tokens is 'A secret that works in one workspace as a co-owner does, but manages nobody.';

comment on table agents.evaluation_webhooks is 'Where to say that a run regressed or failed. The URL is a secret.';

comment on table agents.profiles is 'A user who has made or joined something in Lenser, by the auth user''s id, or an API token.';

comment on table agents.reviews is 'A person''s pass or fail for an answer, or for one criterion. The newest counts.';

comment on table agents.run_cases is 'The cases of a run that has a selection, numbered in the order that they are asked in.';

comment on table agents.run_verdicts is 'A cache of comparisons with the baseline. It may be emptied at any time.';

comment on table agents.runner_calls is 'One call of a local target or scorer. It is kept until its result is safe.';

comment on table agents.runners is 'Heartbeats of the processes that call local targets and scorers.';

comment on table agents.webhook_calls is 'The outbox. A completed run''s row is dropped if it did not regress.';

comment on routine public.fn_accept_invitation(uuid) is 'Joins a workspace that the caller was invited to, as putting something in it also does. Leaving declines.';

comment on routine public.fn_accept_output(uuid) is 'Makes a result''s output its case''s expected value, as a new cases version.';

comment on routine public.fn_call_with_token(text,text,jsonb) is 'Calls another RPC as an API token, with the token''s workspace as the default. It needs no signed-in user.';

comment on routine public.fn_clear_evaluation_webhook(uuid) is 'Removes the webhook, and drops the calls still owed to it.';

comment on routine public.fn_compare_outputs(uuid,text,uuid,jsonb) is 'Queues a judge''s choice between two runs'' outputs, asked in both orders. Returns the task''s id.';

comment on routine public.fn_compare_reviews(uuid,uuid) is 'The verdict on two runs'' reviewed scores, and their change corrected by the random reviews. Null with no review.';

comment on routine public.fn_copy_case(uuid,uuid) is 'Adds a result''s case, as its run saw it, to another evaluation.';

comment on routine public.fn_create_token(uuid,text) is 'Makes an API token for a workspace. Only this reply holds its secret.';

comment on routine public.fn_exchange_calls(uuid,jsonb,uuid[],integer) is 'A runner''s heartbeat: stores its {id, reply, is_error} list, hands it new calls, and names the held ones to drop.';

comment on routine public.fn_export_results_as_json(uuid,text,integer) is 'The same page as fn_export_evaluation_results, as json. It is quicker where the page leaves the database.';

comment on routine public.fn_get_case_history(uuid,uuid) is 'How a case did in the last 30 runs that had it, oldest first. The run that is named is among them, however old.';

comment on routine public.fn_get_evaluation_webhook(uuid) is 'The webhook''s host, format and last call, or null when none is set. Its URL is never given back.';

comment on routine public.fn_get_result_document(uuid) is 'The document of the ground truth''s extractor that has this result''s id, or null.';

comment on routine public.fn_get_review_queue(uuid,text,integer) is 'The ids of the next results in a run''s seeded random sample.';

comment on routine public.fn_get_review_summary(uuid) is 'A run''s reviewed score, its judge''s agreement with people, and its score corrected by the random reviews.';

comment on routine public.fn_get_run_verdicts(uuid[]) is 'Completed runs'' intervals and verdicts against their baselines. After a second the rest are pending: ask again.';

comment on routine public.fn_get_team_run_graph(uuid) is 'The nodes and edges of a workflow, as a team run pinned it.';

comment on routine public.fn_group_failures(uuid,uuid,uuid) is 'A run''s failed cases by criterion, field, kind of reason, error and tag, largest first, beside the baseline''s counts.';

comment on routine public.fn_import_suite(text,uuid,jsonb,jsonb,uuid,text,uuid,jsonb,boolean) is 'Finds or creates an evaluation by name, and gives it these cases, rubric and outputs. With p_run it queues a run, or a list of them.';

comment on routine public.fn_list_cases_across_runs(uuid[],boolean,text,integer) is 'A row for each case with its result in each of the runs, or only the cases that they scored differently.';

comment on routine public.fn_list_disagreements(uuid,text,text,integer) is 'The results, or one criterion''s, where a person''s verdict (passed) is not the computed one, with the judge''s reason.';

comment on routine public.fn_list_reviews(uuid,uuid,text,integer) is 'The reviews of a run''s answers, or of one result, newest first, with those that carried over from other runs.';

comment on routine public.fn_list_tokens(uuid,text,integer) is 'A workspace''s API tokens, newest first, the revoked ones too.';

comment on routine public.fn_queue_evaluation_run(uuid,uuid,uuid,integer,integer,jsonb) is 'fn_run_evaluation with a choice of output set, iterations and concurrency, and of the options that the manual lists.';

comment on routine public.fn_rank_runs(uuid[],uuid) is 'Runs of one evaluation, best first: score, interval, verdict, cost, latency, and which are tied with the best.';

comment on routine public.fn_register_runner(uuid,jsonb,uuid) is 'Announces a runner. With p_stand_by, {target_ids, scorers}, it serves any run that may use those.';

comment on routine public.fn_remove_member(uuid,uuid) is 'Removes a member. What they made in the workspace stays there.';

comment on routine public.fn_remove_runner(uuid) is 'Signs a runner off. Another may then take the calls that it held.';

comment on routine public.fn_rescore_run(uuid,jsonb) is 'Queues a run of a finished run''s outputs against the current rubric and expected values. It calls no target.';

comment on routine public.fn_revoke_token(uuid) is 'Revokes an API token for good. What it made stays in the workspace.';

comment on routine public.fn_run_evaluation(uuid,uuid) is 'Queues a run of the target, or of the newest outputs when the target has no definition. Returns its id.';

comment on routine public.fn_save_reviews(uuid,jsonb,boolean) is 'Saves all or none of [{user_defined_id, passed, iteration, criterion, note}]. p_random says that they were drawn at random.';

comment on routine public.fn_search_results(uuid,jsonb,uuid,text,integer) is 'A run''s results that match {text, status, group}, in the suite''s order, each beside the baseline''s.';

comment on routine public.fn_set_evaluation_webhook(uuid,text,text) is 'Names the URL to call when a run regresses or fails.';

comment on routine public.fn_set_member(uuid,text,text) is 'Invites a user to a workspace by email, or changes their role.';

comment on routine public.fn_try_judge(uuid,jsonb,jsonb) is 'Queues a judge with another {prompt, model, examples} on a run''s reviewed cases. Returns the task''s id.';

comment on routine public.fn_undo_reviews(uuid,uuid) is 'Deletes one batch of the caller''s own reviews of a run, by default the latest. Returns how many there were.';

comment on routine public.fn_update_evaluation_case(uuid,jsonb) is 'Changes any of a case''s input, expected, weight, tags, checks, group, turns and simulated_user, as a new cases version.';

revoke all on routine agents.accept_invitation(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.agent_version(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.agreement(boolean[],boolean[]) from public, anon, authenticated, service_role;

revoke all on routine agents.answer_hash(agents.evaluation_case_results,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.awaits_runner(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.betting_test(double precision[],double precision[]) from public, anon, authenticated, service_role;

revoke all on routine agents.brought_target(jsonb,agents.holder) from public, anon, authenticated, service_role;

revoke all on routine agents.call_by_names(pg_proc,jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.caller_id() from public, anon, authenticated, service_role;

revoke all on routine agents.caller_is(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.caller_token_id() from public, anon, authenticated, service_role;

revoke all on routine agents.case_as_run(uuid,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.case_checks_problem(jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.case_in_run(uuid,uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.case_input(jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.case_of_result(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.case_pairs(uuid,uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.case_question(jsonb,jsonb) from public, anon, authenticated, service_role;

revoke all on table agents.case_states from public, anon, authenticated, service_role;
grant select on table agents.case_states to authenticated, service_role;

revoke all on routine agents.cases_hash(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.check_output_places(uuid,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.checked_outputs(uuid,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.claim_webhook_calls() from public, anon, authenticated, service_role;

revoke all on routine agents.comparable_cases(uuid) from public, anon, authenticated, service_role;

revoke all on table agents.comparable_results from public, anon, authenticated, service_role;
grant select on table agents.comparable_results to authenticated, service_role;

revoke all on routine agents.conversation_of(jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.conversation_problem(jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.corrected_mean(double precision[],double precision[],double precision[]) from public, anon, authenticated, service_role;

revoke all on routine agents.correction(double precision[],double precision[],double precision[],boolean,boolean,bigint) from public, anon, authenticated, service_role;

revoke all on routine agents.counted_p_value(double precision[],double precision) from public, anon, authenticated, service_role;

revoke all on routine agents.criterion_and_field_changes(agents.evaluation_runs,uuid,text[],text[]) from public, anon, authenticated, service_role;

revoke all on routine agents.deciding_criterion(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.delete_children() from public, anon, authenticated, service_role;

revoke all on routine agents.described_model(jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.described_target(jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.details_problem(jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.draws(agents.evaluation_runs,text,uuid[]) from public, anon, authenticated, service_role;

revoke all on routine agents.drop_calls() from public, anon, authenticated, service_role;

revoke all on routine agents.earlier_answer(uuid[],agents.case_states,integer,boolean) from public, anon, authenticated, service_role;

revoke all on routine agents.early_verdict(agents.evaluation_runs,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.error_kind(text) from public, anon, authenticated, service_role;

revoke all on routine agents.evaluation_meant_by(text) from public, anon, authenticated, service_role;

revoke all on table agents.evaluation_webhooks from public, anon, authenticated, service_role;
grant select on table agents.evaluation_webhooks to authenticated, service_role;

revoke all on routine agents.failure_groups(agents.evaluation_runs,uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.failures_of(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.fewest_random_reviews() from public, anon, authenticated, service_role;

revoke all on routine agents.fields_of(agents.evaluation_case_results) from public, anon, authenticated, service_role;

revoke all on routine agents.find_or_create_evaluation(text,uuid,boolean) from public, anon, authenticated, service_role;

revoke all on routine agents.finish_run(uuid,text,text,jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.finished_run_for_caller(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.first_owner(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.first_proof(double precision[],double precision[],double precision,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.forget_account() from public, anon, authenticated, service_role;

revoke all on routine agents.found_result(agents.evaluation_case_results,integer,uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.groups_of_failure(text,jsonb,text[]) from public, anon, authenticated, service_role;

revoke all on routine agents.has_flipped_before(agents.evaluation_runs,uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.has_lately_failed(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.hash_of_secret(text) from public, anon, authenticated, service_role;

revoke all on routine agents.heaviest_unit(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.holds_text(text,text) from public, anon, authenticated, service_role;

revoke all on routine agents.holm(double precision[]) from public, anon, authenticated, service_role;

revoke all on routine agents.insert_first_cases(uuid,uuid,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.is_example(jsonb,agents.evaluation_case_results,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.is_plain_row(jsonb,text,text[]) from public, anon, authenticated, service_role;

revoke all on routine agents.is_served(uuid,uuid,uuid,text) from public, anon, authenticated, service_role;

revoke all on routine agents.iterations_needed(integer,double precision,double precision) from public, anon, authenticated, service_role;

revoke all on routine agents.judge_examples(agents.evaluation_runs,text,jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.judged_criteria(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.judged_parts(agents.part_change[],jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.judged_sample(uuid) from public, anon, authenticated, service_role;

revoke all on table agents.live_runners from public, anon, authenticated, service_role;
grant select on table agents.live_runners to authenticated, service_role;

revoke all on routine agents.matching_results(agents.evaluation_runs,uuid,jsonb,text,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.merge_cases(uuid,uuid,integer,boolean) from public, anon, authenticated, service_role;

revoke all on routine agents.normal_p_value(double precision) from public, anon, authenticated, service_role;

revoke all on routine agents.other_run_id(agents.evaluation_runs,uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.output_pairs(uuid,uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.own_target(agents.evaluations,uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.part_means(uuid,text[]) from public, anon, authenticated, service_role;

revoke all on routine agents.part_tests(agents.evaluation_runs,uuid,text[]) from public, anon, authenticated, service_role;

revoke all on routine agents.pass_rates(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.passed_cases(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.pending_cases(uuid,integer,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.pinned_model(uuid,agents.holder) from public, anon, authenticated, service_role;

revoke all on routine agents.pinned_parts(uuid[],agents.holder) from public, anon, authenticated, service_role;

revoke all on routine agents.pinned_target(uuid,uuid,agents.holder) from public, anon, authenticated, service_role;

revoke all on routine agents.preference_test(jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.queue_as_asked(uuid,uuid,jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.queue_judge_task(text,agents.evaluation_runs,jsonb,jsonb,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.queue_task(text,jsonb,agents.holder,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.queue_webhook_call() from public, anon, authenticated, service_role;

revoke all on routine agents.random_reviews(agents.evaluation_runs,text) from public, anon, authenticated, service_role;

revoke all on routine agents.reason_kind(text) from public, anon, authenticated, service_role;

revoke all on routine agents.refuse_repeated_case_ids(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.refuse_repeated_outputs(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.refuse_token() from public, anon, authenticated, service_role;

revoke all on routine agents.require_cases() from public, anon, authenticated, service_role;

revoke all on routine agents.require_own_runner(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.require_parents() from public, anon, authenticated, service_role;

revoke all on routine agents.require_person(text) from public, anon, authenticated, service_role;

revoke all on routine agents.result_to_review(agents.evaluation_runs,jsonb,text) from public, anon, authenticated, service_role;

revoke all on routine agents.result_warnings(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.resuming(uuid,agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.reviewed_cases(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.reviewed_results(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on table agents.reviews from public, anon, authenticated, service_role;
grant select on table agents.reviews to authenticated, service_role;

revoke all on routine agents.revoke_tokens_of_former_manager() from public, anon, authenticated, service_role;

revoke all on routine agents.room_for_error(double precision,double precision,double precision) from public, anon, authenticated, service_role;

revoke all on routine agents.rpc_signatures() from public, anon, authenticated, service_role;

revoke all on table agents.run_cases from public, anon, authenticated, service_role;
grant select on table agents.run_cases to authenticated, service_role;

revoke all on routine agents.run_differences(agents.evaluation_runs,jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.run_facts(jsonb,jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.run_parts(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.run_setup(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on table agents.run_verdicts from public, anon, authenticated, service_role;
grant select on table agents.run_verdicts to authenticated, service_role;

revoke all on routine agents.run_with_options(jsonb,jsonb) from public, anon, authenticated, service_role;

revoke all on table agents.runner_calls from public, anon, authenticated, service_role;
grant select on table agents.runner_calls to authenticated, service_role;

revoke all on table agents.runners from public, anon, authenticated, service_role;
grant select on table agents.runners to authenticated, service_role;

revoke all on routine agents.saddlepoint_p_value(double precision[],double precision) from public, anon, authenticated, service_role;

revoke all on routine agents.same_selection(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.sampled_cases(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.score_interval(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.scoring_usage_totals(uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.selected_slots(uuid,jsonb,text) from public, anon, authenticated, service_role;

revoke all on routine agents.serves(agents.live_runners,uuid,uuid,uuid,text) from public, anon, authenticated, service_role;

revoke all on routine agents.settle_webhook_call(uuid,text,boolean) from public, anon, authenticated, service_role;

revoke all on routine agents.settled_draws(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.shown_result(agents.comparable_results) from public, anon, authenticated, service_role;

revoke all on routine agents.sign_flip_p_value(double precision[]) from public, anon, authenticated, service_role;

revoke all on routine agents.slots_at(uuid,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.stakes() from public, anon, authenticated, service_role;

revoke all on routine agents.state_json(agents.case_states) from public, anon, authenticated, service_role;

revoke all on routine agents.store_verdict(agents.evaluation_runs,uuid) from public, anon, authenticated, service_role;

revoke all on routine agents.subset_sums(double precision[]) from public, anon, authenticated, service_role;

revoke all on routine agents.test_reach(double precision,double precision,double precision,double precision[],double precision) from public, anon, authenticated, service_role;

revoke all on routine agents.test_units(agents.evaluation_runs,double precision[],double precision[],double precision[]) from public, anon, authenticated, service_role;

revoke all on routine agents.token_json(agents.api_tokens) from public, anon, authenticated, service_role;

revoke all on routine agents.unmatched_outputs_warning(agents.evaluation_runs,integer) from public, anon, authenticated, service_role;

revoke all on routine agents.usage_change(bigint,double precision,double precision) from public, anon, authenticated, service_role;

revoke all on routine agents.user_messages_text(jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.valid_selection(jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.valid_stop_early(uuid,jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.verdict(double precision,double precision,boolean) from public, anon, authenticated, service_role;

revoke all on routine agents.verdict_pairs(agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on table agents.webhook_calls from public, anon, authenticated, service_role;
grant select on table agents.webhook_calls to authenticated, service_role;

revoke all on routine agents.with_recorded_outputs(uuid,agents.evaluation_runs) from public, anon, authenticated, service_role;

revoke all on routine agents.with_reviewed_criteria(agents.evaluation_runs,agents.evaluation_case_results,jsonb) from public, anon, authenticated, service_role;

revoke all on routine agents.work_may_use(agents.holder,uuid,uuid) from public, anon, authenticated, service_role;

revoke all on routine public.fn_accept_invitation(uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_accept_invitation(uuid) to authenticated, service_role;

revoke all on routine public.fn_accept_output(uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_accept_output(uuid) to authenticated, service_role;

revoke all on routine public.fn_call_with_token(text,text,jsonb) from public, anon, authenticated, service_role;
grant execute on routine public.fn_call_with_token(text,text,jsonb) to anon, authenticated, service_role;

revoke all on routine public.fn_clear_evaluation_webhook(uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_clear_evaluation_webhook(uuid) to authenticated, service_role;

revoke all on routine public.fn_compare_outputs(uuid,text,uuid,jsonb) from public, anon, authenticated, service_role;
grant execute on routine public.fn_compare_outputs(uuid,text,uuid,jsonb) to authenticated, service_role;

revoke all on routine public.fn_compare_reviews(uuid,uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_compare_reviews(uuid,uuid) to authenticated, service_role;

revoke all on routine public.fn_copy_case(uuid,uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_copy_case(uuid,uuid) to authenticated, service_role;

revoke all on routine public.fn_create_token(uuid,text) from public, anon, authenticated, service_role;
grant execute on routine public.fn_create_token(uuid,text) to authenticated, service_role;

revoke all on routine public.fn_exchange_calls(uuid,jsonb,uuid[],integer) from public, anon, authenticated, service_role;
grant execute on routine public.fn_exchange_calls(uuid,jsonb,uuid[],integer) to authenticated, service_role;

revoke all on routine public.fn_export_results_as_json(uuid,text,integer) from public, anon, authenticated, service_role;
grant execute on routine public.fn_export_results_as_json(uuid,text,integer) to authenticated, service_role;

revoke all on routine public.fn_get_case_history(uuid,uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_get_case_history(uuid,uuid) to authenticated, service_role;

revoke all on routine public.fn_get_evaluation_webhook(uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_get_evaluation_webhook(uuid) to authenticated, service_role;

revoke all on routine public.fn_get_result_document(uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_get_result_document(uuid) to authenticated, service_role;

revoke all on routine public.fn_get_review_queue(uuid,text,integer) from public, anon, authenticated, service_role;
grant execute on routine public.fn_get_review_queue(uuid,text,integer) to authenticated, service_role;

revoke all on routine public.fn_get_review_summary(uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_get_review_summary(uuid) to authenticated, service_role;

revoke all on routine public.fn_get_run_verdicts(uuid[]) from public, anon, authenticated, service_role;
grant execute on routine public.fn_get_run_verdicts(uuid[]) to authenticated, service_role;

revoke all on routine public.fn_get_team_run_graph(uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_get_team_run_graph(uuid) to authenticated, service_role;

revoke all on routine public.fn_group_failures(uuid,uuid,uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_group_failures(uuid,uuid,uuid) to authenticated, service_role;

revoke all on routine public.fn_import_suite(text,uuid,jsonb,jsonb,uuid,text,uuid,jsonb,boolean) from public, anon, authenticated, service_role;
grant execute on routine public.fn_import_suite(text,uuid,jsonb,jsonb,uuid,text,uuid,jsonb,boolean) to authenticated, service_role;

revoke all on routine public.fn_list_cases_across_runs(uuid[],boolean,text,integer) from public, anon, authenticated, service_role;
grant execute on routine public.fn_list_cases_across_runs(uuid[],boolean,text,integer) to authenticated, service_role;

revoke all on routine public.fn_list_disagreements(uuid,text,text,integer) from public, anon, authenticated, service_role;
grant execute on routine public.fn_list_disagreements(uuid,text,text,integer) to authenticated, service_role;

revoke all on routine public.fn_list_reviews(uuid,uuid,text,integer) from public, anon, authenticated, service_role;
grant execute on routine public.fn_list_reviews(uuid,uuid,text,integer) to authenticated, service_role;

revoke all on routine public.fn_list_tokens(uuid,text,integer) from public, anon, authenticated, service_role;
grant execute on routine public.fn_list_tokens(uuid,text,integer) to authenticated, service_role;

revoke all on routine public.fn_queue_evaluation_run(uuid,uuid,uuid,integer,integer,jsonb) from public, anon, authenticated, service_role;
grant execute on routine public.fn_queue_evaluation_run(uuid,uuid,uuid,integer,integer,jsonb) to authenticated, service_role;

revoke all on routine public.fn_rank_runs(uuid[],uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_rank_runs(uuid[],uuid) to authenticated, service_role;

revoke all on routine public.fn_register_runner(uuid,jsonb,uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_register_runner(uuid,jsonb,uuid) to authenticated, service_role;

revoke all on routine public.fn_remove_runner(uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_remove_runner(uuid) to authenticated, service_role;

revoke all on routine public.fn_rescore_run(uuid,jsonb) from public, anon, authenticated, service_role;
grant execute on routine public.fn_rescore_run(uuid,jsonb) to authenticated, service_role;

revoke all on routine public.fn_revoke_token(uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_revoke_token(uuid) to authenticated, service_role;

revoke all on routine public.fn_save_reviews(uuid,jsonb,boolean) from public, anon, authenticated, service_role;
grant execute on routine public.fn_save_reviews(uuid,jsonb,boolean) to authenticated, service_role;

revoke all on routine public.fn_search_results(uuid,jsonb,uuid,text,integer) from public, anon, authenticated, service_role;
grant execute on routine public.fn_search_results(uuid,jsonb,uuid,text,integer) to authenticated, service_role;

revoke all on routine public.fn_set_evaluation_webhook(uuid,text,text) from public, anon, authenticated, service_role;
grant execute on routine public.fn_set_evaluation_webhook(uuid,text,text) to authenticated, service_role;

revoke all on routine public.fn_try_judge(uuid,jsonb,jsonb) from public, anon, authenticated, service_role;
grant execute on routine public.fn_try_judge(uuid,jsonb,jsonb) to authenticated, service_role;

revoke all on routine public.fn_undo_reviews(uuid,uuid) from public, anon, authenticated, service_role;
grant execute on routine public.fn_undo_reviews(uuid,uuid) to authenticated, service_role;

alter table agents.api_tokens enable row level security;

alter table agents.evaluation_webhooks enable row level security;

alter table agents.reviews enable row level security;

alter table agents.run_cases enable row level security;

alter table agents.run_verdicts enable row level security;

alter table agents.runner_calls enable row level security;

alter table agents.runners enable row level security;

alter table agents.webhook_calls enable row level security;
