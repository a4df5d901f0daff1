type Handler = (request: Request) => Promise<Response>;

// No mail is sent, so the auth routes for one-time codes could only serve someone who guesses codes. Sign-up is
// let through to be refused in the words that supabase-js knows.
const OPEN_PATHS = /^\/(rest\/v1(\/.*)?|auth\/v1\/(token|user|logout|signup|settings|health))$/;

export function restrictRoutes(handle: Handler): Handler {
  return async (request) => {
    if (OPEN_PATHS.test(new URL(request.url).pathname)) return handle(request);
    return Response.json({ message: "Not found" }, { status: 404 });
  };
}
