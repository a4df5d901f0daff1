type Handler = (request: Request) => Promise<Response>;

// No mail is sent, so the auth routes for one-time codes could only serve someone who guesses codes. Sign-up is
// let through to be refused in the words that supabase-js knows.
const OPEN_PATHS = /^\/(rest\/v1(\/.*)?|auth\/v1\/(token|user|logout|signup|settings|health))$/;

const LOOPBACK_ORIGIN = /^https?:\/\/(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;

export function restrictRoutes(handle: Handler): Handler {
  return async (request) => {
    if (request.method === "OPTIONS") return preflight(request.headers);
    if (OPEN_PATHS.test(new URL(request.url).pathname)) return handle(request);
    return Response.json({ message: "Not found" }, { status: 404 });
  };
}

/** A page that is served on this machine may call the API, as any page may call Supabase. Other sites may not. */
function preflight(asked: Headers): Response {
  const origin = asked.get("origin") ?? "";
  if (!LOOPBACK_ORIGIN.test(origin)) return new Response(null, { status: 403 });
  const headers = {
    "access-control-allow-origin": origin,
    "access-control-allow-methods": "GET, POST, PUT",
    "access-control-allow-headers": asked.get("access-control-request-headers") ?? "",
    "access-control-max-age": "600",
  };
  return new Response(null, { status: 204, headers });
}
