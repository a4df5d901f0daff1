export type Handler = (request: Request) => Promise<Response>;

// No mail is sent, so the auth routes for one-time codes could only serve someone who guesses codes. Sign-up is
// let through to be refused in the words that supabase-js knows.
const OPEN_PATHS = /^\/(rest\/v1(\/.*)?|auth\/v1\/(token|user|logout|signup|settings|health))$/;

export function restrictRoutes(handle: Handler): Handler {
  return async (request) => {
    if (OPEN_PATHS.test(new URL(request.url).pathname)) return handle(request);
    return Response.json({ message: "Not found" }, { status: 404 });
  };
}

const LOOPBACK_ORIGIN = /^https?:\/\/(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;

/** A page that is served on this machine may call the API, as any page may call Supabase. Other sites may not. */
export function allowLocalPages(handle: Handler): Handler {
  return async (request) => {
    const origin = request.headers.get("origin");
    if (origin === null) return handle(request);
    if (!LOOPBACK_ORIGIN.test(origin)) return Response.json({ message: "Only pages on this machine" }, { status: 403 });
    const answer = request.method === "OPTIONS" ? new Response(null, { status: 204 }) : await handle(request);
    const response = new Response(answer.body, answer);
    response.headers.set("access-control-allow-origin", origin);
    response.headers.set("access-control-allow-methods", "GET, POST, PUT");
    response.headers.set("access-control-allow-headers", request.headers.get("access-control-request-headers") ?? "");
    return response;
  };
}
