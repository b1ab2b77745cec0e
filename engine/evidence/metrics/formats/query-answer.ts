// What Prometheus's HTTP API answers to a range query or an instant one.
import { z } from 'zod';
import { InputError, messageOf } from '../../../base/errors';
import { plural } from '../../../base/format';
import { knownMetric } from '../names';
import type { Format } from './format';

const failureSchema = z.object({ status: z.literal('error'), error: z.string() });
const answerSchema = z.object({
  data: z.object({
    result: z.array(
      z.object({
        metric: z.record(z.string(), z.string()),
        // Checked as they are read, since there may be millions.
        values: z.custom<unknown[]>(Array.isArray).optional(),
        value: z.unknown().optional(),
      }),
    ),
  }),
  warnings: z.array(z.string()).optional(),
});

function parsed(text: string): z.infer<typeof answerSchema> {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new InputError(
      `it is Prometheus's JSON, but cut short or damaged (${messageOf(error)}); fetch it again`,
    );
  }
  const failure = failureSchema.safeParse(json).data;
  if (failure) throw new InputError(`it is an error from Prometheus: ${failure.error}`);
  const { data, error } = answerSchema.safeParse(json);
  if (data) return data;
  throw new InputError(
    `it is not the answer to a query for series: at ${error.issues[0].path.join('.')}, ${error.issues[0].message}`,
  );
}

export const queryAnswer: Format = {
  recognises: (start) =>
    /^\s*\{/.test(start) &&
    /"resultType"\s*:|"errorType"\s*:|"result"\s*:\s*\[\s*\{\s*"metric"\s*:/.test(start),

  read({ text, warn }, table) {
    const { data, warnings = [] } = parsed(text);
    for (const warning of warnings) warn(`Prometheus warns: ${warning}`);
    const nameless = data.result.filter(({ metric }) => !metric.__name__).length;
    const cause = `${plural(nameless, 'series', 'series')} without a metric's name, which rate(), sum() and arithmetic drop`;
    if (nameless > 0 && nameless === data.result.length)
      throw new InputError(
        `it has only ${cause}; query the plain series, such as {__name__=~"go_.*|process_.*", job="api"}`,
      );
    if (nameless > 0) warn(`left out ${cause}`);
    for (const { metric: labels, value, values = value ? [value] : [] } of data.result) {
      const metric = knownMetric(labels.__name__ ?? '');
      const sink = metric && table.series(metric, labels);
      for (const pair of sink ? values : []) {
        const [at, figure] = Array.isArray(pair) ? (pair as unknown[]) : [];
        if (
          typeof at === 'number' &&
          at >= 0 &&
          at < Infinity &&
          /string|number/.test(typeof figure) &&
          figure !== ''
        )
          sink?.(at, Number(figure));
        else table.unusable++;
      }
    }
  },
};
