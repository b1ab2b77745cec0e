// What a running program is called. Its arguments may hold secrets, so only its file's own name is ever kept.

const NAME = /^\w[\w.+-]{0,59}$/;
/** The likeliest to be what its owners call it comes first. */
const SIGNS = [
  /^target_info\{[^\n]*\bservice_name="(?!unknown_service)([^"]+)"/m,
  /"cmdline"\s*:\s*\[\s*"([^"]+)"/,
  /^go_build_info\{[^\n]*\bpath="(?!unknown"|command-line-arguments")([^"]+?)(?:\/v\d+)?"/m,
  /^(?!go_)(\w+)_build_info\{/m,
];

/** From a path, a module's path or a command line. */
export function programOf(command: string): string | null {
  const name = /([^/\\]*?)(?:\.exe)?$/.exec(command.slice(0, 1000).split(/[\s\0]/)[0])?.[1] ?? '';
  return NAME.test(name) ? name : null;
}

/** From pages of metrics and of expvar. */
export function programNamedIn(pages: string[]): string | null {
  const names = SIGNS.flatMap((sign) => pages.map((page) => programOf(sign.exec(page)?.[1] ?? '')));
  return names.find(Boolean) ?? null;
}
