import type { Validators } from "@lenser/client";
import { validateCaseChecks, validateCriteria, validateExpected } from "@lenser/scoring";

/** The client may not import the scoring package, so the two meet here. */
export const validators: Validators = { validateCaseChecks, validateCriteria, validateExpected };
