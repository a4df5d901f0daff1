import { totalmem } from "node:os";

const MEBIBYTE = 1024 * 1024;

/** Suits bulk writes on a small machine. Commits stay durable: fsync and synchronous_commit keep their defaults. */
export function settingArguments(): string[] {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / MEBIBYTE;
  const settings = {
    listen_addresses: "127.0.0.1",
    unix_socket_directories: "",
    max_connections: 200,
    shared_buffers: `${Math.round(Math.min(Math.max(memory / 16, 32), 256))}MB`,
    work_mem: "32MB",
    maintenance_work_mem: "128MB",
    // Fewer checkpoints during a large run mean fewer whole pages in the log.
    max_wal_size: "2GB",
    checkpoint_timeout: "15min",
    random_page_cost: 1.1,
    // Compiling a query takes longer than any of ours runs.
    jit: "off",
    // Parallel queries overflow a container's 64 MB of /dev/shm, and take cores from the worker.
    max_parallel_workers_per_gather: 0,
    log_checkpoints: "off",
    // A refused statement can hold megabytes of the user's data.
    log_min_error_statement: "panic",
  };
  return Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
}
