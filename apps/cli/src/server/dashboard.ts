import type { RequestListener } from "node:http";
import sirv from "sirv";
import { dashboardDir } from "../package-paths.ts";

/** The dashboard reads this from /config.json, so that one build works against any project. */
export interface DashboardConfig {
  api_url: string;
  publishable_key: string;
}

export function dashboardHandler(config: DashboardConfig): RequestListener {
  // `dev` looks files up on each request, so a rebuilt dashboard is served without a restart.
  const files = sirv(dashboardDir, { single: true, etag: true, gzip: true, dev: true });
  const policy = [
    "default-src 'self'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    `connect-src 'self' ${new URL(config.api_url).origin}`,
    "frame-ancestors 'none'",
  ].join("; ");
  return (request, response) => {
    response.setHeader("content-security-policy", policy);
    response.setHeader("x-content-type-options", "nosniff");
    response.setHeader("referrer-policy", "no-referrer");
    if (request.url !== "/config.json") return files(request, response);
    response
      .writeHead(200, { "content-type": "application/json", "cache-control": "no-store" })
      .end(JSON.stringify(config));
  };
}
