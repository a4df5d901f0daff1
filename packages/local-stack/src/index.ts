export { openApi } from "./api/open-api.ts";
export { applyMigrations } from "./database/apply-migrations.ts";
export { prepareDatabase } from "./database/prepare-database.ts";
export { StackError } from "./errors.ts";
export type { Secrets } from "./home/secrets.ts";
export { claimServer, findServer, type ServerClaim, type ServerInfo } from "./home/server-record.ts";
export { openStack, type Stack } from "./open-stack.ts";
export { leasePostgres } from "./postgres/lease.ts";
