import type { ReactNode } from 'react';
import {
  momentRange,
  momentText,
  OUTLOOK_FIGURES,
  type OutlookFigure,
  peakDiffers,
} from '../../engine/present/outlook-text';
import { change, formatChange } from '../../engine/present/trade';
import type { Outlook } from '../../engine/run/outlook';
import type { Run } from '../../engine/run/run';
import { Explained } from '../widgets/Explained';
import { type Behind, type Beside, figuresBeside } from './behind';
import { dashboardOf, useLab } from './state';

interface Props {
  figure: OutlookFigure;
  outlook: Outlook;
  beside: Beside | null;
}

function OutlookTile({ figure, outlook: whole, beside }: Props): ReactNode {
  const sketched = useLab((lab) => lab.sketch?.outlook);
  const outlook = sketched ?? whole;
  const { key, term, label, format } = figure;
  const value = outlook.usual[key];
  // Ranges follow a sketch, and are dimmed until then.
  const [range, peakRange] = [whole.usual, whole.peak].map((moment) => momentRange(moment, figure));
  const hasPeak = peakDiffers(outlook, key);
  const before = beside?.figures[key] ?? null;
  return (
    <div className="tile">
      <dt>
        <Explained term={term}>{label}</Explained>
      </dt>
      <dd className={value === null ? 'value hint' : 'value'}>
        {momentText(outlook.usual, figure)}
        {hasPeak && (
          <small className="hint">
            {' '}
            <Explained term="usual">usual</Explained>
          </small>
        )}
      </dd>
      {range && <dd className={sketched ? 'hint awaited' : 'hint'}>{range}</dd>}
      {hasPeak && (
        <dd className="hint at-peak" title={peakRange ?? undefined}>
          <span className="unbroken">{momentText(outlook.peak, figure)}</span>{' '}
          <Explained term="peak">at peak</Explained>
        </dd>
      )}
      {beside && before !== null && (
        <dd className="hint" title={formatChange(change(before, value))}>
          {beside.word} <span className="unbroken">{format(before)}</span>
        </dd>
      )}
    </div>
  );
}

/** What the settings would do once the program has settled. The recorded work may end long before that. */
export function OutlookTiles({
  run,
  outlook,
  behind,
}: {
  run: Run;
  outlook: Outlook;
  behind: Behind | null;
}): ReactNode {
  const [log, figures] = [useLab((lab) => lab.log), useLab((lab) => lab.figures)];
  const beside = figuresBeside(run, behind, figures?.dashboard ?? (log && dashboardOf(log)));
  return OUTLOOK_FIGURES.map((figure) => (
    <OutlookTile key={figure.key} figure={figure} outlook={outlook} beside={beside} />
  ));
}
