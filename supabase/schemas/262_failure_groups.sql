-- Failures in groups, worked out from their criteria, errors and tags with no model.

-- A reason without what is particular to its case: its values, its path, and any prose after a colon.
create function agents.reason_kind(p_reason text) returns text
language plpgsql immutable set search_path = '' as $$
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
end $$;

-- An error's first line without its values. The status that a server answered with, and a part's name, tell errors apart.
create function agents.error_kind(p_error text) returns text
language sql immutable set search_path = '' as $$
  select left(coalesce(
    substring(line from '^.*? answered [0-9]{3}'),
    regexp_replace(line, '(?<!Node |Member |Prompt |model )"[^" ](?:[^"\\]|\\.)*"(?!\w)|\Y''[^'']*''|[{].*|(?<!^Turn )\m[0-9][-\w.]*', '…', 'g')
  ), 160)
  from split_part(left(p_error, 400), e'\n', 1) as line;
$$;

-- The groups that one failed result is in. It has no settings of its own, so that it is inlined: it runs for each row.
create function agents.groups_of_failure(p_error text, p_criteria jsonb, p_tags text[])
returns table (kind text, name text)
language sql immutable as $$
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
$$;

-- Of a run, or of an earlier report that was uploaded.
create function agents.failures_of(p_source_id uuid)
returns table (user_defined_id text, case_hash uuid, error text, criteria jsonb, tags text[])
language sql stable as $$
  select user_defined_id, case_hash, error, criteria, tags
  from agents.evaluation_case_results
  where evaluation_run_id = p_source_id and has_failed
  union all
  select given.user_defined_id, given.case_hash, given.error, given.criteria, given.tags
  from agents.upload_rows, jsonb_to_record(body) as given (
    user_defined_id text, case_hash uuid, error text, criteria jsonb, tags text[], passed boolean, score numeric
  )
  where upload_id = p_source_id and not coalesce(passed, score >= 1 - 1e-9, false);
$$;

-- A failure is new when the baseline passed that very case in every iteration.
create function agents.passed_cases(p_source_id uuid) returns table (user_defined_id text, case_hash uuid)
language sql stable as $$
  select user_defined_id, case_hash
  from agents.comparable_results
  where source_id = p_source_id
  group by user_defined_id, case_hash
  having not bool_or(has_failed);
$$;

-- The run that is named, or else the evaluation's baseline. Null when there is none, or it is the run itself.
create function agents.other_run_id(p_run agents.evaluation_runs, p_baseline_run_id uuid) returns uuid
language sql stable set search_path = '' as $$
  select nullif((agents.run_to_compare_with(p_run, p_baseline_run_id)).id, p_run.id)
  where coalesce(
    p_baseline_run_id <> p_run.id,
    exists (select from agents.evaluation_baselines where evaluation_id = p_run.evaluation_id)
  );
$$;

-- A new run has no statistics, and a plan that expects few rows would join its results in nested loops.
create function agents.failure_groups(p_run agents.evaluation_runs, p_baseline_id uuid) returns jsonb
language sql stable set search_path = '' set work_mem = '64MB' set enable_nestloop = off set enable_sort = off set jit = off as $$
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
$$;

create function public.fn_group_failures(
  p_run_id uuid, p_baseline_run_id uuid default null, p_upload_id uuid default null
) returns jsonb
language sql stable security definer set search_path = '' set statement_timeout = '10min'
set enable_seqscan = off set jit = off as $$
  select agents.failure_groups(run, case
    when p_upload_id is null then agents.other_run_id(run, p_baseline_run_id)
    else (agents.upload_for_caller(p_upload_id)).id
  end)
  from agents.run_for_caller(p_run_id) as run;
$$;
comment on function public.fn_group_failures is
  'A run''s failed cases by criterion, field, kind of reason, error and tag, largest first, beside the baseline''s counts.';
