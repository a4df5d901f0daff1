import { EventEmitter, once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

const NOTIFICATION = "A".charCodeAt(0);

export interface PostgresProxy {
  url: string;
  readonly droppedNotifications: number;
  /** Resets every connection. */
  cut(): void;
  /** Resolves when matching text is next sent. */
  sees(statement: RegExp): Promise<void>;
  /** Resets, once, the connection that next sends matching text: before Postgres sees it, or in place of the answer. */
  cutAt(statement: RegExp, when: "before" | "after"): Promise<void>;
  /** "refusing" resets connections, as a stopped server does. "silent" swallows them, as a broken network does. */
  become(state: "open" | "refusing" | "silent"): void;
  close(): void;
}

/** A loopback proxy in front of a test's own Postgres, which must not use TLS. */
export async function startPostgresProxy(
  databaseUrl: string,
  { dropNotifications = false } = {},
): Promise<PostgresProxy> {
  const url = new URL(databaseUrl);
  const postgresPort = Number(url.port);
  const clients = new Set<Socket>();
  const sent = new EventEmitter();
  let state = "open";
  let droppedNotifications = 0;
  let trap: { statement: RegExp; when: string; sprung(): void } | undefined;

  function relay(client: Socket): void {
    const postgres = connect({ port: postgresPort, host: "127.0.0.1", noDelay: true });
    let sprung: (() => void) | undefined;
    const spring = (): void => {
      client.resetAndDestroy();
      sprung?.();
    };
    clients.add(client);
    client.on("close", () => clients.delete(client) && postgres.destroy());
    postgres.on("error", () => {}).on("close", () => client.end());
    client.on("data", (bytes) => {
      sent.emit("text", bytes.toString("latin1"));
      if (trap?.statement.test(bytes.toString("latin1"))) {
        const { when } = trap;
        [sprung, trap] = [trap.sprung, undefined];
        if (when === "before") return spring();
      }
      if (state === "open") postgres.write(bytes);
    });
    readMessages(postgres, (message) => {
      if (sprung) {
        if (message.toString("latin1", 0, 1) === "Z") spring(); // Postgres has done all that was asked.
      } else if (dropNotifications && message[0] === NOTIFICATION) droppedNotifications += 1;
      else if (state === "open") client.write(message);
    });
  }

  const server = createServer({ noDelay: true }, (client) => {
    client.on("error", () => {});
    if (state === "refusing") client.resetAndDestroy();
    else relay(client);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  url.port = String((server.address() as AddressInfo).port);
  const cut = (): void => {
    for (const client of clients) if (client.writable) client.resetAndDestroy();
  };
  return {
    url: url.href,
    get droppedNotifications() {
      return droppedNotifications;
    },
    cut,
    sees: (statement) => new Promise((seen) => sent.on("text", (text) => statement.test(text) && seen())),
    cutAt: (statement, when) =>
      new Promise((sprung) => {
        trap = { statement, when, sprung };
      }),
    become(next) {
      if (next === "refusing" || state === "silent") cut();
      state = next;
    },
    close() {
      server.close();
      cut();
    },
  };
}

/** Each of Postgres' messages is a letter, then a length that counts itself, then the rest. */
function readMessages(postgres: Socket, onMessage: (message: Buffer) => void): void {
  let unread = Buffer.alloc(0);
  postgres.on("data", (bytes) => {
    unread = Buffer.concat([unread, bytes]);
    while (unread.length >= 5 && unread.length > unread.readUInt32BE(1)) {
      const end = 1 + unread.readUInt32BE(1);
      onMessage(unread.subarray(0, end));
      unread = unread.subarray(end);
    }
  });
}
