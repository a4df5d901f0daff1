/** Scripts that put no spaces between words. */
export const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]`;

const ENDS_UNSPACED = new RegExp(`${UNSPACED}$`, "u");
const STARTS_UNSPACED = new RegExp(`^${UNSPACED}`, "u");
/** How far on each side the dictionary looks. */
const REACH = 30;
let segmenter: Intl.Segmenter | undefined;

/** Whether no word or number goes on across this place in the text. */
export function isWordEdge(text: string, index: number): boolean {
  const [before, after] = [
    text.slice(Math.max(0, index - REACH), Math.max(0, index)),
    text.slice(index, index + REACH),
  ];
  if ((/\d$/.test(before) && /^[.,]\d/.test(after)) || (/\d[.,]$/.test(before) && /^\d/.test(after))) return false;
  if (!/[\p{L}\p{N}\p{M}]$/u.test(before) || !/^[\p{L}\p{N}\p{M}]/u.test(after)) return true;
  const [isUnspacedBefore, isUnspacedAfter] = [ENDS_UNSPACED.test(before), STARTS_UNSPACED.test(after)];
  if (!isUnspacedBefore || !isUnspacedAfter) return isUnspacedBefore || isUnspacedAfter;
  segmenter ??= new Intl.Segmenter("und", { granularity: "word" });
  return segmenter.segment(before + after).containing(before.length)?.index === before.length;
}

/** Where the phrase first stands as whole words, or -1. */
export function indexOfWords(text: string, phrase: string): number {
  for (let index = text.indexOf(phrase); index >= 0 && index < text.length; index = text.indexOf(phrase, index + 1)) {
    if (isWordEdge(text, index) && isWordEdge(text, index + phrase.length)) return index;
  }
  return -1;
}
