// A server may repeat what it was sent: whole, in part, or escaped.
import type { Header } from '../../preload/api';

/** A shorter value is no secret, and hiding it would garble a message. */
const MIN_SECRET_CHARS = 4;
/** So many characters in a row of a longer secret are hidden too, as in "bad token eyJhbGciOi...". */
const PIECE_CHARS = 8;

/** A header's value, that without its scheme, each cookie in it, and the user and password behind Basic. */
function secretsIn([, value]: Header): string[] {
  const basic = /^Basic +(\S+)/i.exec(value)?.[1];
  const login = basic === undefined ? [] : Buffer.from(basic, 'base64').toString().split(/:(.*)/s, 2);
  const cookies = [...value.matchAll(/=\s*"?([^\s";,=]+)/g)].map(([, each]) => each);
  // A user with no password is a token.
  const [user = '', password = ''] = login;
  return [
    value.replace(/^(?:Basic|Bearer|Token) +/i, ''),
    value.replace(/^\S+ +/, ''),
    ...cookies,
    password || user,
  ];
}

/** As it is, and as a URL, a form, Go's %q and Go's HTML would write it. */
function spellingsOf(secret: string): string[] {
  const inForm = new URLSearchParams({ '': secret }).toString().slice(1);
  const entities: Record<string, string> = {
    '&': '&amp;',
    '<': '&lt;',
    '>': '&gt;',
    '"': '&#34;',
    "'": '&#39;',
  };
  const inQuotes = JSON.stringify(secret).slice(1, -1);
  return [
    secret,
    inForm,
    inForm.replaceAll('+', '%20'),
    inQuotes,
    inQuotes.replace(/[&<>]/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`),
    secret.replace(/[&<>"']/g, (character) => entities[character]),
  ];
}

export class Secrets {
  private readonly pieces = new Set<string>();

  constructor(headers: Header[], query: URLSearchParams) {
    const secrets = [...headers.flatMap(secretsIn), ...query.values()];
    for (const spelling of secrets.filter(({ length }) => length >= MIN_SECRET_CHARS).flatMap(spellingsOf)) {
      for (let at = 0; at <= Math.max(0, spelling.length - PIECE_CHARS); at++)
        this.pieces.add(spelling.slice(at, at + PIECE_CHARS));
    }
  }

  hiddenIn(text: string): string {
    const isSecret = new Uint8Array(text.length);
    for (const piece of this.pieces) {
      for (let at = text.indexOf(piece); at >= 0; at = text.indexOf(piece, at + 1))
        isSecret.fill(1, at, at + piece.length);
    }
    return text.replace(/[^]/g, (character, at: number) => {
      if (!isSecret[at]) return character;
      return isSecret[at - 1] ? '' : '…';
    });
  }
}
