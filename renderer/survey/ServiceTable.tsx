import { ChevronDown, ChevronRight, TriangleAlert } from 'lucide-react';
import { type KeyboardEvent, memo, type ReactNode } from 'react';
import { formatBytes } from '../../engine/base/format';
import {
  gainsOf,
  gcCpuText,
  remarksOn,
  rssText,
  settingsText,
  SURVEY_COLUMNS,
  verdictText,
} from '../../engine/present/survey-text';
import { describeSettings } from '../../engine/run/settings';
import type { FittedRow } from '../../engine/run/survey';
import type { Params } from '../../preload/api';
import { useIsRunning } from '../shell/shell';
import { VERDICT_LOOKS } from '../tune/Verdict';
import { Explained } from '../widgets/Explained';
import { toggled } from '../widgets/fields';
import { openInLab, openInTune, READING, useSurvey } from './state';

interface RowProps {
  row: FittedRow;
  asked: Params<'query'>;
}

function Details({ row, asked }: RowProps): ReactNode {
  const { selector, rssBytes, today } = row;
  const isReading = useIsRunning(READING);
  return (
    <tr className="unfolded">
      <td colSpan={SURVEY_COLUMNS.length}>
        <div className="stack">
          <p>
            <code className="block">{selector}</code>
            {rssBytes !== null && `Its peak RSS is ${formatBytes(rssBytes)}. `}
            {today && `Today: ${describeSettings(today)}.`}
          </p>
          <ul className="reasons">
            {[...new Set(remarksOn(row))].map((remark) => (
              <li key={remark}>{remark}</li>
            ))}
          </ul>
          <div className="row">
            <button className="button" disabled={!row.subject} onClick={() => void openInTune(row)}>
              Open in Tune
            </button>
            <button
              className="button"
              disabled={isReading}
              onClick={() => void openInLab({ ...asked, selector })}
            >
              Read every sample in the Lab
            </button>
          </div>
        </div>
      </td>
    </tr>
  );
}

const Row = memo(function Row({ row, asked }: RowProps): ReactNode {
  const { name, selector, pods, rssBytes, limitBytes, finding, verdict, atRisk } = row;
  const isUnfolded = useSurvey(({ unfolded }) => unfolded.includes(selector));
  const fold = (): void =>
    useSurvey.setState(({ unfolded }) => ({ unfolded: toggled(unfolded, selector, !isUnfolded) }));
  const { icon, tone } = VERDICT_LOOKS[verdict === 'safe' && atRisk ? 'tight' : verdict];
  return (
    <>
      <tr>
        <th scope="row" className="text name">
          <div className="row">
            <button
              className="icon-button"
              aria-label={`Details of ${name}`}
              aria-expanded={isUnfolded}
              onClick={fold}
            >
              {isUnfolded ? <ChevronDown /> : <ChevronRight />}
            </button>
            <button className="link" onClick={row.subject ? () => void openInTune(row) : fold}>
              {name}
            </button>
          </div>
        </th>
        <td>{pods}</td>
        <td>
          {rssText(row)}
          {rssBytes !== null && limitBytes !== null && (
            <div className={`fullness ${atRisk ? 'warning' : ''}`}>
              <div style={{ width: `${Math.min(100, (100 * rssBytes) / limitBytes)}%` }} />
            </div>
          )}
        </td>
        <td>{gcCpuText(row)}</td>
        <td className="text prose" title={finding?.message}>
          {finding && (
            <span className={`marked ${finding.severity}`}>
              {finding.severity !== 'note' && <TriangleAlert role="img" aria-label={finding.severity} />}
              {finding.kind.replaceAll('-', ' ')}
            </span>
          )}
        </td>
        <td className="text prose">
          <span className={`marked ${tone}`}>
            {icon} {verdictText(row)}
          </span>
        </td>
        <td className="text prose">{settingsText(row)}</td>
        <td className="text prose">
          {gainsOf(row).map((gain, index) => (
            <span key={gain} className="unbroken block">
              {index > 0 && 'or '}
              {gain}
            </span>
          ))}
        </td>
      </tr>
      {isUnfolded && <Details row={row} asked={asked} />}
    </>
  );
});

/** The arrow keys go to the same button of the next service. */
function onKeyDown(event: KeyboardEvent): void {
  const { key, target, currentTarget } = event;
  const step = { ArrowDown: 1, ArrowUp: -1 }[key];
  if (!step || !(target instanceof HTMLElement) || !target.closest('.name')) return;
  event.preventDefault();
  const kind = target.matches('.link') ? '.link' : '.icon-button';
  const buttons = [...currentTarget.querySelectorAll<HTMLElement>(`.name ${kind}`)];
  buttons[buttons.indexOf(target) + step]?.focus();
}

export function ServiceTable({ rows, asked }: { rows: FittedRow[]; asked: Params<'query'> }): ReactNode {
  return (
    <table className="services" aria-label="Services" onKeyDown={onKeyDown}>
      <thead>
        <tr>
          {SURVEY_COLUMNS.map(({ label, term, isText }) => (
            <th key={label} scope="col" className={isText ? 'text' : undefined}>
              <Explained term={term}>{label}</Explained>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <Row key={row.selector} row={row} asked={asked} />
        ))}
      </tbody>
    </table>
  );
}
