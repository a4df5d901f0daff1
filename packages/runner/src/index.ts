export { describeLocal, isLocal } from "./describe-local.ts";
export { type Declaration, type EvalFile, loadEvalFile, openHost } from "./hosts/index.ts";
export { locateFunction } from "./hosts/launch.ts";
export { expandVariables } from "./hosts/secrets.ts";
export { type Declarations, Runner } from "./runner.ts";
