import { type ReactNode, useState } from 'react';
import { parseGogc, parseGomemlimit } from '../../engine/run/go-values';
import { SETTINGS } from '../../engine/run/setting-table';
import { definedSettings } from '../../engine/run/settings';
import { useShell } from '../shell/shell';
import { TextField } from '../widgets/fields';
import { formOf } from '../widgets/form';
import { Modal } from '../widgets/Modal';
import { recordProgram } from './actions';

export function RecordDialog(): ReactNode {
  const open = useShell((shell) => shell.dialog === 'record');
  const [program, setProgram] = useState('');
  const [args, setArgs] = useState('');
  const [texts, setTexts] = useState({ gogc: '', gomemlimit: '', gomaxprocs: '' });
  const { values, valid, field } = formOf(texts, setTexts, {
    gogc: parseGogc,
    gomemlimit: parseGomemlimit,
    gomaxprocs: SETTINGS.gomaxprocs.parse,
  });
  if (!open) return null;
  const command = [program.trim(), ...args.split('\n').filter((line) => line !== '')];
  return (
    <Modal
      title="Record a program"
      description="GC Lab runs it with gctrace on, and charts its cycles as they come. No shell is involved."
      confirm="Record"
      disabled={command[0] === '' || !valid}
      onConfirm={() => void recordProgram({ command, settings: definedSettings(values) })}
      onClose={() => useShell.setState({ dialog: null })}
    >
      <TextField
        stacked
        label="Program"
        placeholder="The path of a Go binary"
        value={program}
        onChange={setProgram}
      />
      <label className="field stacked">
        Arguments, one on each line
        <textarea
          rows={3}
          spellCheck={false}
          value={args}
          onChange={(event) => setArgs(event.target.value)}
        />
      </label>
      <TextField label="GOGC" term="gogc" placeholder="unchanged" {...field('gogc')} />
      <TextField label="GOMEMLIMIT" term="gomemlimit" placeholder="unchanged" {...field('gomemlimit')} />
      <TextField label="GOMAXPROCS" term="gomaxprocs" placeholder="unchanged" {...field('gomaxprocs')} />
    </Modal>
  );
}
