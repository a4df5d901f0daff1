const MASK = "[key]";

export interface Redactor {
  /** For replies and outputs. Leaves placeholder keys such as "ollama" alone: masking a word would change a score. */
  value<Value>(value: Value): Value;
  /** For a provider's error. Also masks placeholders, and the starred form in which OpenAI quotes a wrong key. */
  message(text: string): string;
}

export function createRedactor(allKeys: string[]): Redactor {
  const keys = allKeys.filter((key) => key.length >= 4).sort((a, b) => b.length - a.length);
  const secrets = keys.filter((key) => key.length >= 8 && !/^[a-z]{1,15}$/i.test(key));
  const escapedSecrets = secrets.map((key) => JSON.stringify(key).slice(1, -1));
  return {
    value(value) {
      if (secrets.length === 0) return value;
      const json = JSON.stringify(value);
      if (!escapedSecrets.some((key) => json.includes(key))) return value;
      return JSON.parse(json, (_name, child: unknown) => maskShallow(child, secrets));
    },
    message: (text) => mask(text, keys).replace(/[\w-]{1,20}\*{3,}[\w-]*/g, MASK),
  };
}

function maskShallow(value: unknown, keys: string[]): unknown {
  if (typeof value === "string") return mask(value, keys);
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, child]) => [mask(name, keys), child]));
}

function mask(text: string, keys: string[]): string {
  return keys.reduce((masked, key) => masked.replaceAll(key, MASK), text);
}
