import { type ReactNode, useState } from 'react';
import { parseGogc, parseGomemlimit } from '../../engine/run/go-values';
import { SETTINGS } from '../../engine/run/setting-table';
import { definedSettings } from '../../engine/run/settings';
import { useShell } from '../shell/shell';
import { TextField } from '../widgets/fields';
import { formOf } from '../widgets/form';
import { Modal } from '../widgets/Modal';
import { recordProgram } from './actions';
import { useCommand } from './useCommand';

export function RecordDialog(): ReactNode {
  const open = useShell((shell) => shell.dialog === 'record');
  const { command, fields } = useCommand();
  const [texts, setTexts] = useState({ gogc: '', gomemlimit: '', gomaxprocs: '' });
  const { values, valid, field } = formOf(texts, setTexts, {
    gogc: parseGogc,
    gomemlimit: parseGomemlimit,
    gomaxprocs: SETTINGS.gomaxprocs.parse,
  });
  if (!open) return null;
  return (
    <Modal
      title="Record a program"
      description="GC Lab runs it with gctrace on, and charts its cycles as they come. No shell is involved."
      confirm="Record"
      disabled={command[0] === '' || !valid}
      onConfirm={() => void recordProgram({ command, settings: definedSettings(values) })}
      onClose={() => useShell.setState({ dialog: null })}
    >
      {fields}
      <TextField label="GOGC" term="gogc" placeholder="unchanged" {...field('gogc')} />
      <TextField label="GOMEMLIMIT" term="gomemlimit" placeholder="unchanged" {...field('gomemlimit')} />
      <TextField label="GOMAXPROCS" term="gomaxprocs" placeholder="unchanged" {...field('gomaxprocs')} />
    </Modal>
  );
}
