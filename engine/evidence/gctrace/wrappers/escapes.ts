/** Each pattern and its replacement undoes what a terminal, a web page or a chat does to text. */
const REPAIRS: [RegExp, string][] = [
  // eslint-disable-next-line no-control-regex -- colour codes begin with the escape character
  [/(?:\x1b|\\u001b|\\x1b|\\033|#033)\[[\d;?]*[A-Za-z]/g, ''],
  [/<\/?(?:span|code|pre|b|i|em|strong|a|div|p|br|td|tr)\b[^<>]{0,300}>/g, ''],
  [/&(?:amp;)*(?:gt|#62|#x3e);|\\+u003e|\\>/gi, '>'],
  [/&#43;|&#x2b;|\\+u002b|\\\+/gi, '+'],
  [/&#47;|&#x2f;/gi, '/'],
  [/&nbsp;|[\u00a0\u2007\u2009\u202f\ufffd]/g, ' '],
  [/[\u200b-\u200f\u2060\ufeff\u00ad]/g, ''],
  [/[\u2010-\u2015\u2212]>|[→⟶➔]/g, '->'],
  [/\\\//g, '/'],
  [/(?<=\bgc )#(?=\d)/g, ''],
];
const SUSPECT = /[^ -~]|[&<\\#]/;

export function repairText(text: string): string {
  return SUSPECT.test(text) ? REPAIRS.reduce((fixed, [from, to]) => fixed.replace(from, to), text) : text;
}

/** Colour codes alone, which must go before any prefix can be recognised. */
export function withoutColours(text: string): string {
  return text.includes('\x1b') ? text.replace(...REPAIRS[0]) : text;
}
