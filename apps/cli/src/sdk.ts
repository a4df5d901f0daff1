// What `import … from "lenser-evals"` gives.

import { type Connection, connect, type Lenser } from "@lenser/client";
import { validateCriteria, validateExpected } from "@lenser/scoring";

export type {
  Connection,
  DocumentIdSource,
  EvaluationChanges,
  ImportedCases,
  ImportedSuite,
  Lenser,
  NewDocument,
  NewEvaluation,
  NewModel,
  PageOptions,
  ReportOptions,
  Rows,
  RunOptions,
  ScoringRules,
  SuiteImport,
  WaitOptions,
} from "@lenser/client";
export { allItems, RpcError } from "@lenser/client";
export type {
  Assignment,
  Baseline,
  Case,
  CaseChange,
  CaseResult,
  CaseState,
  CasesVersion,
  Comparison,
  Criterion,
  CriterionResult,
  Evaluation,
  FieldResult,
  FieldsOptions,
  GridRow,
  Json,
  JsonObject,
  Member,
  NewCase,
  NewCriterion,
  NewOutput,
  OutputSet,
  Page,
  Report,
  ReportedCase,
  ReportedRun,
  Result,
  Role,
  Rubric,
  Run,
  RunReport,
  Status,
  Step,
  StoredDocument,
  StoredModel,
  StoredTarget,
  Target,
  Task,
  TeamRun,
  ToolCall,
  Trial,
  ValidationScores,
  Verdict,
  VersionChange,
  WorkerStatus,
  WorkflowSummary,
  Workspace,
} from "@lenser/contract";
export { LenserError } from "@lenser/contract";

export function createLenser(connection: Connection): Lenser {
  return connect(connection, { validateCriteria, validateExpected });
}
