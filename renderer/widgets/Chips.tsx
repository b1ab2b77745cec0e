import { type ReactNode, useId } from 'react';
import type { Term } from '../../engine/present/glossary';
import { Explained } from './Explained';

interface Props<Value> {
  label: string;
  term?: Term;
  options: readonly Value[];
  chosen: readonly Value[];
  textOf: (value: Value) => string;
  /** In front of each one's text, for those who hear it apart from its group. */
  prefix?: string;
  hintOf?: (value: Value) => string;
  onToggle: (value: Value, isOn: boolean) => void;
}

/** A row of small ticks, for choosing several of a few values. */
export function Chips<Value>({
  label,
  term,
  options,
  chosen,
  textOf,
  prefix,
  hintOf,
  onToggle,
}: Props<Value>): ReactNode {
  const id = useId();
  return (
    <div role="group" aria-labelledby={id} className="chips">
      <span id={id} className="chips-label">
        <Explained term={term}>{label}</Explained>
      </span>
      {options.map((value) => (
        <label key={textOf(value)} className="chip" title={hintOf?.(value)}>
          <input
            type="checkbox"
            aria-label={prefix && `${prefix} ${textOf(value)}`}
            checked={chosen.includes(value)}
            onChange={(event) => onToggle(value, event.target.checked)}
          />
          {textOf(value)}
        </label>
      ))}
    </div>
  );
}
