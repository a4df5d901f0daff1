-- Several runs of one evaluation in one table.

-- The 95% interval of a run's own score. Two runs whose intervals overlap may still differ: only pairing can tell.
create function agents.score_interval(p_run agents.evaluation_runs) returns float8[]
language sql stable set search_path = '' as $$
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
$$;

create function public.fn_rank_runs(p_run_ids uuid[], p_baseline_run_id uuid default null) returns jsonb
language plpgsql stable security definer set search_path = '' set statement_timeout = '10min'
set enable_seqscan = off set jit = off as $$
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
end $$;
comment on function public.fn_rank_runs is
  'Runs of one evaluation, best first: score, interval, verdict, cost, latency, and which are tied with the best.';
