import { EAST_ASIAN_SCALE, SCALE_IN_A_UNIT } from "./scripts.ts";

// What makes a text mean something other than the number in it. Markup has been taken away by now.

/** How much text on each side of a number is looked at. */
export const CONTEXT_LENGTH = 40;

const anyOf = (...lists: string[]): string => `(?:${lists.join("|")})`;

/** Words that make the next number negative. */
export const MINUS_WORDS = anyOf(
  "(?:minus|negative|negativ[oa]?|moins|menos|meno|miinus|mínusz?|минус|мінус|μείον|eksi|âm|ناقص|سالب|منفی|מינוס|माइनस|ऋण) ",
  "(?:负|負|零下|マイナス|氷点下|마이너스|영하|ลบ) ?",
);

const NEGATIONS = anyOf(
  "not|cannot|never|neither|nor|nicht|keine?|niet|geen|inte|ikke|pas|no (?:es|son|era)|não|non|nie|не|ні|δεν",
  "bukan|tidak|không|ليس|لیس|לא",
);
const FILLERS =
  "be|equals?|to|exactly|quite|even|just|the|number|gleich|égale? à|igual a|é|são|è|sono|jest|равно|είναι|phải|là";
const BOUNDS = anyOf(
  "than(?: or equal to)?|anything but|at (?:least|most)|up to|(?<!left )over|under|above|below|exceeds?|except|instead of|plus or",
  "(?:mehr|weniger|größer|kleiner) als|mindestens|höchstens|über|unter|bis zu|(?:meer|minder) dan|minstens",
  "(?:plus|moins) (?:de|que)|au (?:moins|plus)|(?:supérieure?|inférieure?) à",
  "(?:más|mais|menos|mayor|menor|maior) (?:de|do que|que)|(?:al|pelo|por lo) menos|(?:più|meno) di|almeno",
  "(?:больше|меньше|более|менее)(?: чем)?|свыше|понад|ponad|(?:więcej|mniej) niż|(?:lebih|kurang) dari|[أا](?:كثر|قل) من",
);
const BOUNDS_AFTER = anyOf(
  "or (?:more|less|fewer|above|below|higher|lower)|below zero|oder (?:mehr|weniger)|unter null",
  "ou (?:plus|moins|mais)|o (?:más|menos)|bajo cero|или (?:больше|меньше)",
);
const OPERATIONS =
  "(?:root|half|third|quarter|square|cube|factorial|log) of|twice|(?:divided|multiplied) by|power of|wurzel aus|racine de|raíz de";

const BEFORE = [
  /(?:[√∛∜^/*×÷·±∓<>≤≥≠≦≧⩽⩾¬△▲]|[<>!/]=|=\/=|~~|[-−–] |\w ?\+|[-−]\s?[({[]+|\b(?:sqrt|log|ln|exp|sin|cos|tan) ?\(?)\s*$/,
  /[-−]$|(?:minus|[Nn]egative)(?:\n|:)\s*$|[<>≤≥≠√] ?\($|\^\($|\d\s?(?:plus|times|x) $/,
  // A LaTeX command that is still here has a meaning.
  /\\[a-z]+[\s([]*$|(?:\\[a-z]+(?:\[\w*\])?|[}^_])\{(?:[^{}]|\{[^{}]*\})*$/i,
  new RegExp(String.raw`(?:(?<!\p{L})${NEGATIONS}|n['’]t)(?: (?:${FILLERS}))*[\s:"“«(]*$`, "iu"),
  new RegExp(String.raw`(?<!\p{L})(?:${BOUNDS}|${OPERATIONS})[\s"“«(]*$`, "iu"),
  /(?:不是|不等于|不等於|不为|并非|不到|不足|超过|超過|[大小多少高低][于於]|至少|至多|最多|最少|根号|分之|ルート|ไม่ใช่|กว่า)\s*$/,
  new RegExp(`${EAST_ASIAN_SCALE}$`),
];

const AFTER = [
  /^(?:[kmbxyiKMBXYI]\b|(?: [kKMB]|[anzr])\b|[α-κξ-ω]|\s?[π‰‱]|\s*[+^×÷√±≠≤≥\p{No}]|-(?!\p{L})|~~|_|\s*\\[a-zA-Z]|\s?\*\s?[\w(\\])/u,
  /^\s?[-−/<>]\s?[nxyz]\b|^\)[\^!²³]/,
  /^\s*(?:squared|cubed|factorial|grand(?! \p{L})|pi|dozen|dutzend|douzaines?|docenas?|dúzias?|(?:hundred|thousand|[mb]illion|ten)ths?)(?!\p{L})/iu,
  /^\s*(?:and a (?:half|quarter|third)|y medio|et demi|e meio|миллион|миллиард|тысяч|milhar|mil+[iyj](?:oo?n|ar)|negativ[oa]\b)/iu,
  new RegExp(String.raw`^(?:\s?°?\p{L}*)?\s${BOUNDS_AFTER}(?!\p{L})`, "iu"),
  /^(?:\s\p{L}+)?\s(?:(?:less|more|fewer) than|(?:weniger|mehr) als|de (?:moins|plus) que|(?:menos|más) que) [nxyz]\b/u,
  /^\s(?:is|was|would be)(?: not|n['’]t| wrong| incorrect)\b|^\sist (?:falsch|nicht)/i,
  /^\p{L}{0,2}\s?(?:以上|以下|未満|未满|では(?:ない|あり)|じゃ(?:ない|あり)|分之|分の\d|이상|이하|미만|초과|아[니닙닌]|değil|नहीं|نیست|से (?:अधिक|कम))/u,
  new RegExp(`^[多余餘]?(?!${SCALE_IN_A_UNIT})${EAST_ASIAN_SCALE}|^[多余餘割]`),
];

const ARROW_OR_TAG = /(?:[-=]>|<\w+>)\s*$/;

export function isAltered(before: string, after: string): boolean {
  if (AFTER.some((neighbour) => neighbour.test(after))) return true;
  return BEFORE.some((neighbour) => neighbour.test(before)) && !ARROW_OR_TAG.test(before);
}

const JOINERS = anyOf(
  "or|and|to|times|minus|oder|und|bis|ou|et|à|o|y|или|и",
  "或者?|还是|到|至|か|または|또는|[-–~、;]",
);
const ALTERNATIVE = new RegExp(
  String.raw`^(?: ?\p{L}+)?[\s,(]*(?:${JOINERS}(?: maybe| perhaps| possibly)?|maybe|perhaps)\s*$|^[\s,]*$`,
  "iu",
);

/** Whether the text between two numbers makes them a choice, a list or a range, in which neither is the answer. */
export function joinsAlternatives(between: string): boolean {
  return between.length < CONTEXT_LENGTH && !between.includes("\n") && ALTERNATIVE.test(between);
}
