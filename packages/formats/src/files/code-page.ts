import chardet from "chardet";

const WESTERN = "windows-1252";
/** Besides the Latin code pages, the two whose second bytes are often ASCII. */
const AMONG_ASCII = /^(?:windows-125[04]|ISO-8859-[29]|Shift_JIS|Big5)$/;
const NOT_LATIN = /^(?:windows-125[1356]|ISO-8859-[5-8]|KOI8-R|Shift_JIS|EUC-JP|EUC-KR|GB18030|Big5)$/;
/** Below this, the detector's choice among those is no better than chance. */
const ENOUGH_CONFIDENCE = 30;

/** A label for TextDecoder. Only a guess: nothing in a file tells its code page. */
export function likeliestCodePage(sample: Uint8Array): string {
  const isHigh = (at: number): boolean => (sample[at] ?? 0) > 0x7f;
  const high = sample.filter((_, at) => isHigh(at)).length;
  const inRuns = sample.filter((_, at) => isHigh(at) && isHigh(at + 1) && isHigh(at + 2)).length;
  // Latin text has an accent or two here and there. Other scripts fill whole words with high bytes.
  if (inRuns * 5 <= high) {
    const [best] = chardet.analyse(sample);
    return best && best.confidence >= ENOUGH_CONFIDENCE && AMONG_ASCII.test(best.name) ? best.name : WESTERN;
  }
  // Keys, headers and numbers would outvote those words, so each stretch of ASCII is cut to its first byte.
  const words = sample.filter((_, at) => isHigh(at) || isHigh(at - 1));
  return chardet.analyse(words).find(({ name }) => NOT_LATIN.test(name) && decodes(sample, name))?.name ?? WESTERN;
}

function decodes(sample: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(sample, { stream: true });
    return true;
  } catch {
    return false;
  }
}
