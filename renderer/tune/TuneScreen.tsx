import type { ReactNode } from 'react';
import { reportIds } from '../../engine/present/advice-text';
import { PREDICTED } from '../../engine/present/run-text';
import { Empty } from '../widgets/Empty';
import { ExportMenu } from '../widgets/ExportMenu';
import { AdviceCard } from './AdviceCard';
import { useTune } from './state';
import { SweepView } from './SweepView';
import { TuneSidebar } from './TuneSidebar';

function Results(): ReactNode {
  const advice = useTune((tune) => tune.advice);
  const sweep = useTune((tune) => tune.sweep);
  const subject = sweep?.subject ?? advice?.subject;
  if (!subject) {
    return (
      <Empty title="From “my pod has 2 GiB” to settings to paste">
        Give the container’s memory and choose “Recommend”. Or sweep a grid of settings, to see the whole
        trade between memory and CPU. To tune your own program, choose “Attach…”, or drop its metrics, trace
        or log here first.
      </Empty>
    );
  }
  return (
    <>
      <div className="title-row">
        <h1 className="clipped">{sweep?.name ?? subject.name}</h1>
        {sweep?.id && <span className="badge">sweep {sweep.id}</span>}
        <span className="hint push-after">
          {advice?.verified
            ? 'Verified by real runs'
            : `${subject.basis ? PREDICTED : 'Simulated'} by the flow engine`}
        </span>
        {!sweep && advice?.verified && <ExportMenu ids={() => reportIds(advice.verified ?? [])} />}
        {sweep && <ExportMenu ids={() => (sweep.id ? [sweep.id] : [])} disabled={!sweep.id} />}
      </div>
      <div className="scroll page" tabIndex={0} role="region" aria-label="Results">
        {advice && <AdviceCard advice={advice} />}
        {sweep && <SweepView sweep={sweep} advised={advice?.advised ?? undefined} />}
      </div>
    </>
  );
}

export function TuneScreen(): ReactNode {
  return (
    <div className="screen">
      <TuneSidebar />
      <main>
        <Results />
      </main>
    </div>
  );
}
