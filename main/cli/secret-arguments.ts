// An argument in the wrong place may hold a secret, and an error about it ends up in a CI log.

/** An address, with or without its scheme: the login before its host, and its query. */
const ADDRESS = /^((?:[a-z][\w+.-]*:\/\/)|(?=[^/\\@]*:[^\\]*@|[\w.-]*:\d+[/?]))([^]*@)?([^?]*)(\?[^]*)?$/i;

function withoutLogin(argument: string): string {
  const [, scheme, login, place, query] = ADDRESS.exec(argument) ?? [];
  if (place === undefined) return argument;
  // An @ after a ? may be in the password or in the query, so neither side of it is shown.
  if (login?.includes('?')) return `${scheme}…`;
  return `${scheme}${login ? '…@' : ''}${place}${query ? '?…' : ''}`;
}

/** A header that lost its flag, such as `Authorization: Bearer TOKEN`. */
function withoutHeaderValue(argument: string): string {
  return argument.replace(
    /^([\w-]*(?:auth|token|key|cookie|secret)[\w-]*: ?|(?:Bearer|Basic) )\S[^]*/i,
    '$1…',
  );
}

/** The message, with the credentials taken out of each argument that it repeats. */
export function withoutSecretArguments(message: string, argv: string[]): string {
  return argv
    .map((argument) => argument.replace(/^--[\w-]+=/, ''))
    .sort((a, b) => b.length - a.length)
    .reduce((text, value) => text.replaceAll(value, () => withoutHeaderValue(withoutLogin(value))), message);
}

/** Commander repeats an unknown flag whole, with any value that was joined to it. */
export function withoutFlagValue(message: string): string {
  return message.replace(/(unknown option ')(--[\w-]*|-[^])[^]*'/, "$1$2'");
}
