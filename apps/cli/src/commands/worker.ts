import { openHome } from "../backend.ts";
import { interruption, untilAborted } from "../interruption.ts";
import { launchWorker } from "../launch-worker.ts";
import { loadSettings } from "../settings/settings.ts";

export async function work(): Promise<void> {
  const interrupted = interruption();
  const settings = await loadSettings();
  const { DATABASE_URL } = settings.env;
  const database = DATABASE_URL ? { databaseUrl: DATABASE_URL, close: undefined } : await openHome(settings.env);
  try {
    const launch = { databaseUrl: database.databaseUrl, isEmbedded: !DATABASE_URL };
    const worker = await launchWorker(settings, { ...launch, processName: "lenser worker", logLevel: "info" });
    await untilAborted(interrupted);
    await worker.stop();
  } finally {
    await database.close?.();
  }
}
