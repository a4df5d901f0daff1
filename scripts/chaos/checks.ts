import { setTimeout as sleep } from "node:timers/promises";
import { reportSchema } from "@lenser/contract";
import type { Scene } from "./faults.ts";
import { type Call, concurrencyOf, type Kind, kinds } from "./workload.ts";

const SETTLE_MS = 180_000;
const WAKING_MS = 500;
const EXCUSE =
  /^Error: (The database went away|Could not connect|Lost the connection|.*[Nn]o space left on device).*\n$/m;

interface Stored {
  name: string;
  cases: number;
  /** These are null for an evaluation without a run. */
  number: number | null;
  status: string | null;
  score: number | null;
  error: string | null;
  result_count: number | null;
  results: number;
  distinct_results: number;
}

const kindOf = (name: string): Kind => name.split(" ")[0] as Kind;

/** What must hold once the faults have stopped. The first scores that it sees are the undisturbed ones. */
export class Checks {
  readonly counts = { runs: 0, results: 0, calls: 0, callsOnWaking: 0 };
  readonly #scene: Scene;
  readonly #callsByWaking = new Map<string, number>();
  readonly #scores = new Map<Kind, number | null>();

  constructor(scene: Scene) {
    this.#scene = scene;
  }

  /** A runner's reply is deleted when its run ends, so a trigger notes that there was one. */
  async keepReplies(): Promise<void> {
    await this.#scene.world.database.pool.query(`
      create table agents.chaos_replies (case_id uuid);
      create function agents.note_reply() returns trigger language plpgsql as $$
      begin
        insert into agents.chaos_replies values (new.case_id);
        return null;
      end $$;
      create trigger note_reply after update of reply on agents.runner_calls
        for each row execute function agents.note_reply()`);
  }

  /** Waits for all work to end, checks it, and deletes it. */
  async settle(): Promise<void> {
    const { world, workload, aftermath } = this.#scene;
    await Promise.all(aftermath.splice(0));
    await this.#untilIdle();
    await this.#checkCommands();
    await this.#untilIdle();
    const stored = (await this.#readStored()).filter((each) => !this.#wasKilled(each));
    for (const each of stored) this.#checkStored(each);
    for (const name of new Set([...workload.acknowledged, ...stored.map((each) => each.name)])) {
      const runs = stored.filter((each) => each.name === name && each.status).length;
      const isOwed = workload.acknowledged.has(name) && !workload.deleted.has(name);
      this.#require(isOwed ? runs === 1 : runs <= 1, `${name} has ${runs} runs`);
    }
    await this.#checkCalls();
    workload.acknowledged.clear();
    await world.database.query(
      "select fn_delete_evaluation(id) from agents.evaluations where name not like 'watched %'",
    );
    // Crashes reset the counts that autovacuum goes by, and the small disk would fill by itself.
    await world.database.query("vacuum");
  }

  #wasKilled({ name, number, status, error }: Stored): boolean {
    if (number !== 1 || !this.#scene.workload.resumed.has(name)) return false;
    const hasSaidSo = status === "cancelled" || (status === "failed" && /--resume|No runner/.test(error ?? ""));
    this.#require(hasSaidSo || status === "completed", `The killed run of ${name} is ${status}: ${error}`);
    return true;
  }

  #require(holds: boolean, violation: string): void {
    if (!holds) this.#scene.world.violations.push(violation);
  }

  #checkScore(name: string, score: number | null): void {
    if (!this.#scores.has(kindOf(name))) this.#scores.set(kindOf(name), score);
    const undisturbed = this.#scores.get(kindOf(name));
    this.#require(score === undisturbed && score !== null && score > 0, `${name} scored ${score}, not ${undisturbed}`);
  }

  async #untilIdle(): Promise<void> {
    const deadline = Date.now() + SETTLE_MS;
    while (true) {
      const left = await this.#scene.world.database.query<{ what: string }>(`
        select concat_ws(' ', status, 'run', id) as what from agents.evaluation_runs where completed_at is null
        union all select concat_ws(' ', status, 'team run', id) from agents.team_runs where status <> 'completed'
        union all select concat_ws(' ', 'job', key, locked_by) from lenser_queue.jobs`);
      if (left.length === 0) return;
      if (Date.now() > deadline) throw new Error(`Work is left: ${left.map(({ what }) => what).join(", ")}`);
      await sleep(200);
    }
  }

  /** `lenser eval` gives its whole report, or else says what kept it from starting a run. */
  async #checkCommands(): Promise<void> {
    const { commands, acknowledged } = this.#scene.workload;
    for (const { name, exit } of commands.splice(0)) {
      const { code, stdout, stderr } = await exit;
      if (code === 2 && EXCUSE.test(stderr)) continue;
      this.#require(code === 0, `lenser eval exited ${code} on ${name}: ${stderr}`);
      if (code !== 0) continue;
      acknowledged.add(name);
      const [run] = reportSchema.parse(JSON.parse(stdout)).runs;
      this.#checkScore(name, run?.score ?? null);
      this.#require(
        run?.cases.length === kinds[kindOf(name)].cases,
        `The report of ${name} has ${run?.cases.length} cases`,
      );
    }
  }

  #readStored(): Promise<Stored[]> {
    return this.#scene.world.database.query(`
      select
        name, number, status, score::float8, error, result_count, results::integer, distinct_results::integer,
        (select count(*)::integer from agents.evaluation_cases where evaluation_id = evaluation.id) as cases
      from agents.evaluations as evaluation
      left join agents.evaluation_runs as run on run.evaluation_id = evaluation.id,
      lateral (
        select count(*) as results, count(distinct (user_defined_id, iteration)) as distinct_results
        from agents.evaluation_case_results
        where evaluation_run_id = run.id
      ) as counted
      where name not like 'watched %'`);
  }

  #checkStored({ name, cases, status, score, error, result_count, results, distinct_results }: Stored): void {
    const { cancelled, deleted } = this.#scene.workload;
    const kind = kinds[kindOf(name)];
    this.#require(!deleted.has(name), `${name} was deleted and is still there`);
    this.#require(cases === kind.cases, `${name} is half imported, with ${cases} cases`);
    if (!status && kindOf(name) === "triggered") return; // Its team run was never dispatched.
    this.#require(results === result_count && results === distinct_results, `${name} miscounts its ${results} results`);
    if (status === "cancelled" && cancelled.has(name)) return;
    this.#require(status === "completed", `${name} is ${status}: ${error}`);
    this.#require(results === kind.cases * kind.iterations, `${name} has ${results} results`);
    this.#checkScore(name, score);
    this.counts.runs += 1;
    this.counts.results += results;
  }

  /** No call may reach the target once all of its case's results are committed, or a runner's reply to it is. */
  async #checkCalls(): Promise<void> {
    const { world, workload } = this.#scene;
    const whole = await world.database.query<{ key: string; at: Date | null }>(`
      select name || user_defined_id as key, max(pg_xact_commit_timestamp(result.xmin)) as at
      from agents.evaluation_case_results as result
      join agents.evaluation_runs as run on run.id = evaluation_run_id and pinned_target is not null
      join agents.evaluations on evaluations.id = run.evaluation_id
      group by name, user_defined_id, run.id
      having count(*) = run.iterations
      union all
      select name || user_defined_id, pg_xact_commit_timestamp(reply.xmin)
      from agents.chaos_replies as reply
      join agents.evaluation_cases on evaluation_cases.id = reply.case_id
      join agents.evaluations on evaluations.id = evaluation_id
      order by at desc`);
    this.#require(whole.length > 0 && whole.every(({ at }) => at), "Postgres did not say when results were committed");
    // The earliest comes last, and so is the one that stays.
    const storedAt = new Map(whole.map(({ key, at }) => [key, Number(at)]));
    for (const call of workload.calls.splice(0)) {
      const { evaluation, caseId, at } = call;
      const lateMs = at - (storedAt.get(evaluation + caseId) ?? at);
      this.counts.calls += 1;
      if (lateMs <= 0) continue;
      if (this.#wasFrozenOnItsWay(call)) this.counts.callsOnWaking += 1;
      else world.violations.push(`${caseId} of ${evaluation} was asked for ${lateMs} ms after it was stored`);
    }
  }

  /** A worker can freeze between starting a case and sending its call, which then goes out as it wakes: one a slot. */
  #wasFrozenOnItsWay({ evaluation, at }: Call): boolean {
    const waking = this.#scene.world.wakings.find((time) => time <= at && at < time + WAKING_MS);
    if (waking === undefined) return false;
    const key = `${evaluation} ${waking}`;
    const count = (this.#callsByWaking.get(key) ?? 0) + 1;
    this.#callsByWaking.set(key, count);
    return count <= concurrencyOf(kindOf(evaluation));
  }
}
