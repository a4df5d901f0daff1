/** Shortens text for a message or a step. It cuts between words, so that it never leaves half of a key behind. */
export function clip(text: string, length = 2000): string {
  if (text.length <= length) return text;
  const kept = text.slice(0, length).replace(/[\w+/=.-]{1,256}$/, "");
  return `${kept.toWellFormed()}… (${text.length - kept.length} more characters)`;
}
