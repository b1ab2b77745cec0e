import { formatBytes } from '../../engine/base/format';
import { LIMITS } from '../../engine/base/limits';
import type { NamedBytes, Reply } from '../../preload/api';

export async function readBrowserFile(file: File): Promise<Reply<NamedBytes>> {
  const failure = (cause: string): Reply<never> => ({
    failure: { kind: 'input', message: `${file.name}: ${cause}` },
  });
  if (file.size > LIMITS.requestBytes) {
    return failure(
      `the app takes files up to ${formatBytes(LIMITS.requestBytes)}; \`gclab import\` streams larger ones`,
    );
  }
  return file.arrayBuffer().then(
    (buffer) => ({ result: { name: file.name, bytes: new Uint8Array(buffer) } }),
    () => failure('it could not be read; it may be a folder'),
  );
}

export function textFile(name: string, text: string): NamedBytes {
  return { name, bytes: new TextEncoder().encode(text) };
}
