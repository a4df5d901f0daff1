import type { Rpc } from "./rpc.ts";
import type { Validators } from "./validation.ts";

/** One group of the SDK's methods, such as `lenser.runs`. */
export abstract class ApiGroup {
  protected readonly rpc: Rpc;
  protected readonly validators: Validators;

  constructor(rpc: Rpc, validators: Validators) {
    this.rpc = rpc;
    this.validators = validators;
  }
}
