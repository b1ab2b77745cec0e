import { z } from 'zod';
import { InputError } from '../../engine/base/errors';
import { type Method, METHODS, type Progress, type Reply } from '../../preload/api';
import type { Job } from '../system/job';
import { replyOf } from './failure';
import type { Api } from './lab';

const callSchema = z.strictObject({
  jobId: z.string().max(100),
  method: z.enum(Object.keys(METHODS) as Method[]),
  params: z.unknown(),
});

export function checked<Value>(schema: z.ZodType<Value>, value: unknown): Value {
  const result = schema.safeParse(value);
  if (!result.success) throw new InputError(`bad request: ${z.prettifyError(result.error)}`);
  return result.data;
}

/** Checks a carrier's calls, passes them to the lab, and keeps hold of them so that they can be cancelled. */
export class Dispatcher {
  private readonly running = new Map<AbortController, { jobId: string; reply: Promise<unknown> }>();

  constructor(
    private readonly lab: Api,
    private readonly refused: Partial<Record<Method, string>> = {},
  ) {}

  call(
    message: unknown,
    onProgress: (progress: Progress, jobId: string) => void,
    controller = new AbortController(),
  ): Promise<Reply<unknown>> {
    return replyOf(async () => {
      const { jobId, method, params } = checked(callSchema, message);
      const refusal = this.refused[method];
      if (refusal) throw new InputError(refusal);
      const job: Job = { signal: controller.signal, onProgress: (progress) => onProgress(progress, jobId) };
      const handler = this.lab[method] as (params: unknown, job: Job) => Promise<unknown>;
      const reply = handler.call(this.lab, checked<unknown>(METHODS[method], params), job);
      this.running.set(controller, { jobId, reply });
      return reply.finally(() => this.running.delete(controller));
    });
  }

  cancel(jobId: unknown): void {
    for (const [controller, job] of this.running) if (job.jobId === jobId) controller.abort();
  }

  /** Waits for the jobs to end, since a sweep or a recording stores what it has. */
  async cancelAll(): Promise<void> {
    const replies = [...this.running.values()].map(({ reply }) => reply);
    for (const controller of this.running.keys()) controller.abort();
    await Promise.allSettled(replies);
  }
}
