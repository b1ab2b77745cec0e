import { type ReactNode, useState } from 'react';
import { TextField } from '../widgets/fields';

/** A program and its arguments, as two fields of a dialog. */
export function useCommand(): { command: string[]; fields: ReactNode } {
  const [program, setProgram] = useState('');
  const [args, setArgs] = useState('');
  const fields = (
    <>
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
    </>
  );
  return { command: [program.trim(), ...args.split('\n').filter((line) => line !== '')], fields };
}
