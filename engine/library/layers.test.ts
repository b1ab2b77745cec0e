import tseslint from 'typescript-eslint';
import { Linter } from 'eslint';
import { expect, test } from 'vitest';
import { layersRule } from '../../eslint.layers.mjs';

const config = {
  files: ['**/*.ts'],
  languageOptions: { parser: tseslint.parser },
  plugins: { own: { rules: { layersRule } } },
  rules: { 'own/layersRule': 'error' },
};

test.each([
  ['engine/run/a.ts', "import { a } from '../base/units'", 0],
  ['engine/simulate/flow/a.ts', "import { a } from '../engine'", 0],
  ['engine/run/a.ts', "import type { A } from '../workload/plan'", 1],
  ['engine/run/a.ts', "type A = import('../findings').A", 1],
  ['engine/runtime/heap/a.ts', "export { a } from '../collector/marker'", 1],
  ['engine/simulate/flow/a.ts', "import { a } from '../object/lane'", 1],
  ['engine/new/a.ts', "import { a } from '../base/units'", 1],
  ['main/go/a.ts', "await import('../lab/lab')", 1],
  ['renderer/widgets/a.ts', "import { a } from '../lab/state'", 1],
])('in %s, %s has %d faults', (file, code, count) => {
  expect(new Linter().verify(code, config, file).map(({ ruleId }) => ruleId)).toEqual(
    Array(count).fill('own/layersRule'),
  );
});
