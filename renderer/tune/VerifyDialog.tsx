import { type ReactNode, useState } from 'react';
import { parseTrialDuration } from '../../engine/advise/budget';
import { MAX_VERIFIED_RUNS } from '../../engine/advise/verified';
import { formatBytes } from '../../engine/base/format';
import type { Budget } from '../../engine/run/advice';
import { parseGogc, parseGomemlimit } from '../../engine/run/go-values';
import { definedSettings } from '../../engine/run/settings';
import { useCommand } from '../lab/useCommand';
import { useShell } from '../shell/shell';
import { TextField } from '../widgets/fields';
import { formOf } from '../widgets/form';
import { Modal } from '../widgets/Modal';
import { verifyOn } from './state';

export function VerifyDialog({ budget }: { budget: Budget }): ReactNode {
  const open = useShell((shell) => shell.dialog === 'verify');
  const { command, fields } = useCommand();
  const [texts, setTexts] = useState({ durationSeconds: '', gogc: '', gomemlimit: '' });
  const {
    values: { durationSeconds, ...settings },
    valid,
    field,
  } = formOf(texts, setTexts, {
    durationSeconds: parseTrialDuration,
    gogc: parseGogc,
    gomemlimit: parseGomemlimit,
  });
  if (!open) return null;
  return (
    <Modal
      title="Verify on a program"
      description={`GC Lab will run it up to ${MAX_VERIFIED_RUNS} times: as it is today, and then with advice. A trial that passes ${formatBytes(budget.maxMemoryBytes ?? null)} or thrashes is ended early. No shell is involved.`}
      confirm="Run it"
      disabled={command[0] === '' || !valid}
      onConfirm={() =>
        void verifyOn({ command, budget, durationSeconds, settings: definedSettings(settings) })
      }
      onClose={() => useShell.setState({ dialog: null })}
    >
      {fields}
      <TextField label="Stop each run after" placeholder="it exits" {...field('durationSeconds')} />
      <TextField label="Today's GOGC" term="gogc" placeholder="unchanged" {...field('gogc')} />
      <TextField
        label="Today's GOMEMLIMIT"
        term="gomemlimit"
        placeholder="unchanged"
        {...field('gomemlimit')}
      />
    </Modal>
  );
}
