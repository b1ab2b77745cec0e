/** A fault in what the user gave. Its message names the place and the cause, and is shown without a stack. */
export class InputError extends Error {
  override name = 'InputError';
}

/** One fault in a text, with enough position for an editor to underline it. */
export interface Problem {
  message: string;
  line: number;
  column: number;
  from: number;
  to: number;
  /** In a workload: the key, as in `phases[0].duration`, and the message without it. */
  field?: { path: string; cause: string };
}

export function problemsError(source: string, problems: Problem[]): InputError {
  const lines = problems.map(({ line, column, message }) => `${source}:${line}:${column}: ${message}`);
  return new InputError(lines.join('\n'));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
