import { preference } from "./preference.ts";

/** With no workspace chosen, lists show everything and new things are personal. */
export const { use: useWorkspaceId, set: chooseWorkspace } = preference("workspace");
