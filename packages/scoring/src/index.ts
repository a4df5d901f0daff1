export type { Sample } from "./check.ts";
export { validateCriteria } from "./criteria.ts";
export { compileRubric } from "./rubric.ts";
