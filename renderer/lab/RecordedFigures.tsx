import { type ReactNode, useEffect } from 'react';
import { keysOf } from '../../engine/base/records';
import { TextField, toggled } from '../widgets/fields';
import { type DashboardKey, FIGURE_FIELDS, FIGURE_PARSERS } from './figure-fields';
import { refit } from './fitting';
import { dashboardOf, type LogSource, useLab } from './state';

function markUnread(key: DashboardKey, isUnread: boolean): void {
  useLab.setState(({ unreadFigures }) => ({ unreadFigures: toggled(unreadFigures, key, isUnread) }));
}

/** One figure from a dashboard, which sharpens the evidence. */
export function RecordedFigure({ log, name }: { log: LogSource; name: DashboardKey }): ReactNode {
  const { itsLabel, term, example, metric, format } = FIGURE_FIELDS[name];
  const value = dashboardOf(log)[name];
  const ownRss = name === 'rssBytes' ? log.run.summary.peakRssBytes : null;
  // What could not be read goes with its field.
  useEffect(() => () => markUnread(name, false), [name]);
  const change = (text: string): void => {
    markUnread(name, true);
    const figure = text.trim() === '' ? undefined : FIGURE_PARSERS[name](text);
    markUnread(name, false);
    refit(
      name === 'rssBytes'
        ? { recordedRssBytes: figure }
        : { dashboard: { ...log.dashboard, [name]: figure } },
    );
  };
  return (
    <div title={metric}>
      <TextField
        label={itsLabel}
        term={term}
        placeholder={ownRss === null ? `e.g. ${example}` : format(ownRss)}
        value={value === undefined ? '' : format(value)}
        onChange={change}
      />
    </div>
  );
}

/** All but the RSS, which matters most and so has a place of its own. */
export function OtherFigures({ log }: { log: LogSource }): ReactNode {
  return keysOf(FIGURE_FIELDS).map(
    (name) => name !== 'rssBytes' && <RecordedFigure key={name} log={log} name={name} />,
  );
}
