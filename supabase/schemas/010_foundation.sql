-- What every later file uses: the private schema, ids, argument checks and paging.

create schema agents;
comment on schema agents is 'Lenser''s tables and helpers. Do not expose it over REST: the API is the RPCs in public.';
grant usage on schema agents to authenticated, service_role;

-- A version 7 UUID to the microsecond: indexes grow at their end, and ordering by id is ordering by age.
-- It has no settings of its own, so that it is inlined.
create function agents.new_id() returns uuid
language sql as $$
  select encode(
    overlay(uuid_send(gen_random_uuid()) placing int8send(
      overlay((date_part('epoch', clock_timestamp()) * 4096000)::bigint::bit(60) placing b'0111' from 49 for 0)::bigint
    ) from 1),
    'hex'
  )::uuid;
$$;

-- The three refusals. A null condition refuses too.

create function agents.require(p_condition boolean, p_message text) returns void
language plpgsql set search_path = '' as $$
begin
  if p_condition is not true then
    raise invalid_parameter_value using message = p_message;
  end if;
end $$;

create function agents.require_found(p_found boolean, p_kind text, p_id text) returns void
language plpgsql set search_path = '' as $$
begin
  if p_found is not true then
    raise no_data_found using message = format('There is no %s %s', p_kind, coalesce(p_id, 'null'));
  end if;
end $$;

create function agents.require_allowed(p_allowed boolean, p_action text) returns void
language plpgsql set search_path = '' as $$
begin
  if p_allowed is not true then
    raise insufficient_privilege using message = 'You are not allowed to ' || p_action;
  end if;
end $$;

create function agents.refuse_change() returns trigger
language plpgsql set search_path = '' as $$
begin
  raise invalid_parameter_value using message = tg_argv[0];
end $$;

-- A foreign key runs a query for each new row, which is a fifth of the cost of a bulk insert. The largest tables have
-- these two triggers instead. This one takes the column and its parent table, and reads the new rows as "added".
create function agents.require_parents() returns trigger
language plpgsql security definer set search_path = '' as $$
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
end $$;

-- Takes the child table and its column.
create function agents.delete_children() returns trigger
language plpgsql security definer set search_path = '' as $$
begin
  execute format('delete from agents.%I where %I = $1', tg_argv[0], tg_argv[1]) using old.id;
  return null;
end $$;

create function agents.valid_name(p_name text) returns text
language sql set search_path = '' as $$
  select agents.require(length(btrim(p_name)) between 1 and 500, 'A name must have 1 to 500 characters');
  select btrim(p_name);
$$;

create function agents.unknown_key(p_object jsonb, p_known text[]) returns text
language sql immutable set search_path = '' as $$
  select min(key) from jsonb_object_keys(p_object - p_known) as key;
$$;

create function agents.is_number_between(p_value jsonb, p_low numeric, p_high numeric) returns boolean
language sql immutable set search_path = '' as $$
  select case when jsonb_typeof(p_value) = 'number' then p_value::numeric between p_low and p_high else false end;
$$;

-- Paging. A list fetches one row more than its limit; that row, or a null item, says that more follow.

create type agents.page_row as (cursor text, item jsonb);

create function agents.rows_to_fetch(p_limit integer) returns integer
language sql immutable set search_path = '' as $$
  select agents.require(p_limit between 1 and 5000, 'p_limit must be from 1 to 5000');
  select p_limit + 1;
$$;

create function agents.page(p_rows agents.page_row[], p_limit integer, p_total bigint) returns jsonb
language sql immutable set search_path = '' as $$
  select jsonb_build_object(
    'items', coalesce(jsonb_agg(item order by place), '[]'),
    'total', p_total,
    'next_cursor', case when count(*) < cardinality(p_rows) then p_rows[count(*)].cursor end
  )
  from unnest(p_rows[1:p_limit]) with ordinality as listed (cursor, item, place)
  where item is not null;
$$;

-- A cursor is an id, a number, or a position with an id and an iteration. Null starts from the beginning.
create function agents.cursor_part(p_cursor text, p_part integer, p_start anyelement) returns anyelement
language plpgsql immutable set search_path = '' as $$
declare
  v_part alias for $0;
begin
  v_part := split_part(p_cursor, ':', p_part);
  return coalesce(v_part, p_start);
exception when data_exception then
  raise invalid_parameter_value using message = 'p_cursor must be a next_cursor that this list returned';
end $$;

create function agents.older_than(p_cursor text) returns uuid
language sql immutable set search_path = '' as $$
  select agents.cursor_part(p_cursor, 1, 'ffffffff-ffff-ffff-ffff-ffffffffffff'::uuid);
$$;
