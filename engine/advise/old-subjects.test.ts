import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { recommend } from './recommend';
import { GiB } from '../base/units';
import { playSubject } from '../predict/play-subject';
import { expectNear } from '../testing';
import { withReleasedKeys } from '../run/released-basis';
import { subjectSchema } from '../run/subject';

const predictions = JSON.parse(readFileSync('main/report/fixtures/v4.json', 'utf8')).runs.filter(
  ({ prediction }) => prediction,
);

test.each(predictions)(
  'a subject from before candidates still predicts and gets advice: $name',
  ({ name, workload, prediction, settings }) => {
    const subject = subjectSchema.parse({ name, workload, basis: prediction.basis, settings });
    expect(withReleasedKeys(subject.basis, null)).toMatchObject(prediction.basis);
    expectNear(playSubject(subject).prediction.steady.peakRssBytes, prediction.steady.peakRssBytes, 0.1);
    expect(recommend(subject, { maxMemoryBytes: 8 * GiB }).verdict).toBe('safe');
  },
);
