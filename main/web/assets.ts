import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';

export interface Asset {
  body: Uint8Array;
  headers: Record<string, string>;
}

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

/** The editor and the dialogs add style elements of their own, which need the nonce. */
function policy(nonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data: blob:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** A file of the built renderer, as both carriers serve it. Null if the path names none. */
export async function rendererAsset(folder: string, path: string): Promise<Asset | null> {
  const file = path === '/' ? 'index.html' : /^\/(assets\/[\w-][\w.-]*)$/.exec(path)?.[1];
  const type = file && TYPES[extname(file)];
  const content = type ? await readFile(join(folder, file)).catch(() => null) : null;
  if (!type || !content) return null;
  const nonce = randomBytes(16).toString('hex');
  return {
    body: path === '/' ? Buffer.from(content.toString().replaceAll('__NONCE__', nonce)) : content,
    headers: {
      'content-type': type,
      'content-security-policy': policy(nonce),
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-resource-policy': 'same-origin',
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
      'cache-control': 'no-store',
    },
  };
}
