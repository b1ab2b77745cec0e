import type { Failure, Method, Params, Progress, Reply, Results } from '../../preload/api';
import type { Bridge } from '../../preload/bridge';
import { httpBridge } from './http-bridge';

export const bridge: Bridge = (window as { gclab?: Bridge }).gclab ?? httpBridge();
export const isDesktop = bridge.savePdf !== null;

class LabError extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

export function wasCancelled(error: unknown): boolean {
  return error instanceof LabError && error.failure.kind === 'cancelled';
}

export function unwrap<Result>(reply: Reply<Result>): Result {
  if ('failure' in reply) throw new LabError(reply.failure);
  return reply.result;
}

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** A cancelled sweep or recording still answers, with what it had. */
export async function call<Name extends Method>(
  method: Name,
  params: Params<Name>,
  { signal, onProgress }: CallOptions = {},
): Promise<Results[Name]> {
  if (signal?.aborted) throw new LabError({ kind: 'cancelled', message: 'cancelled' });
  const jobId = crypto.randomUUID();
  const cancel = (): void => bridge.cancel(jobId);
  signal?.addEventListener('abort', cancel);
  try {
    return unwrap(
      await bridge.call({ jobId, method, params }, (progress) => onProgress?.(progress)),
    ) as Results[Name];
  } finally {
    signal?.removeEventListener('abort', cancel);
  }
}
