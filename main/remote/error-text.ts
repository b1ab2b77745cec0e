import { isJson } from '../../engine/run/upgrade';

/** Where servers and their proxies put it. An `error` may itself be an object. */
const JSON_KEYS = ['error', 'message', 'msg', 'detail'];
const KEPT_CHARS = { first: 150, last: 300 };

function textInJson(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  return isJson(value) ? JSON_KEYS.map((key) => textInJson(value[key])).find(Boolean) : undefined;
}

/** What the body of an error reply says, be it plain text, JSON or a page. Empty if it is not text. */
export function errorTextIn(body: string): string {
  if (body.includes('\0')) return '';
  if (/^\s*</.test(body)) {
    const title = /<title[^>]*>([^<]+)/i.exec(body)?.[1];
    return title ?? body.replace(/<(style|script)\b[^]*?(?:<\/\1>|$)|<[^>]*>?/gi, ' ');
  }
  try {
    return textInJson(JSON.parse(body)) ?? body;
  } catch {
    return body;
  }
}

/** The end is kept too, because VictoriaMetrics quotes the whole query before it gives the cause. */
export function shortened(text: string): string {
  const { first, last } = KEPT_CHARS;
  return text.length > first + last ? `${text.slice(0, first)}…${text.slice(-last)}` : text;
}
