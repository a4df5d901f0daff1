import type { Session } from "@supabase/supabase-js";
import { type ReactNode, useEffect, useState } from "react";
import { Notice } from "../components/notice.tsx";
import { SignIn } from "../features/workspaces/sign-in.tsx";
import { connectToServer } from "../lib/lenser.ts";
import { queryClient } from "../lib/queries.ts";
import { AppRoutes } from "./routes.tsx";
import { Shell } from "./shell.tsx";

const connecting = connectToServer();

export function App(): ReactNode {
  const [session, setSession] = useState<Session | null | Error>();
  useEffect(() => {
    const watching = connecting.then(({ supabase }) =>
      supabase.auth.onAuthStateChange((_, current) => {
        if (!current) queryClient.clear();
        setSession(current);
      }),
    );
    watching.catch(setSession);
    return () => void watching.then(({ data }) => data.subscription.unsubscribe()).catch(() => {});
  }, []);

  if (session === undefined) return null;
  if (session instanceof Error)
    return <Notice tone="bad">Lenser could not read /config.json: {session.message}</Notice>;
  if (session === null) return <SignIn />;
  return (
    <Shell email={session.user.email ?? ""}>
      <AppRoutes />
    </Shell>
  );
}
