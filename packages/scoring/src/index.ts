export { type CheckDescription, type CheckOption, checkCatalog } from "./catalog.ts";
export type { Sample } from "./check.ts";
export { validateExpected } from "./checks/expected.ts";
export { validateCriteria } from "./criteria.ts";
export { compileJsonPath } from "./json/json-path.ts";
export { readJudgeReply } from "./judge/reply.ts";
export { compileRegex } from "./regex/regex.ts";
export { compileRubric } from "./rubric.ts";
export { setSandboxWatchdog } from "./sandbox/engine.ts";
