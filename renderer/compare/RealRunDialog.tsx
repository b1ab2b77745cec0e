import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { parseTrialDuration } from '../../engine/advise/budget';
import { planText } from '../../engine/present/experiment-method';
import { runCounts } from '../../engine/run/experiment';
import { call } from '../carrier/client';
import { useLab } from '../lab/state';
import { useCommand } from '../lab/useCommand';
import { TextField } from '../widgets/fields';
import { formOf } from '../widgets/form';
import { Modal } from '../widgets/Modal';
import { Warnings } from '../widgets/Warnings';
import { designOf, runExperiment, useCompare } from './state';

/** Says how long real runs will take, and what this machine cannot do, before any starts. Only the user types a command. */
export function RealRunDialog(): ReactNode {
  const { asking, form } = useCompare();
  const subject = useLab((lab) => lab.subject);
  const { command: words, fields } = useCommand();
  const [texts, setTexts] = useState({ duration: '' });
  const { values, valid, field } = formOf(texts, setTexts, { duration: parseTrialDuration });
  const design = asking && designOf(form, subject, asking);
  const { data: plan, error } = useQuery({
    queryKey: ['plan', design],
    queryFn: () => (design ? call('planExperiment', { design }) : null),
    enabled: design !== null,
    gcTime: 0,
  });
  if (!asking) return null;
  const command = asking === 'command' ? { words, durationSeconds: values.duration } : undefined;
  const bound =
    plan && command?.durationSeconds && command.durationSeconds * runCounts(plan.experiment).planned;
  const named = command && words[0] ? command : null;
  return (
    <Modal
      title={command ? 'Run the experiment on your own program' : 'Run the experiment on real Go'}
      description={
        command
          ? 'Each run gets its arm’s settings in its environment, and no input. No shell is involved.'
          : 'A Go program plays the workload in real time, built with the Go that is installed.'
      }
      confirm="Start"
      disabled={!plan || (command !== undefined && (!named || !valid))}
      onConfirm={() => void runExperiment(asking, command)}
      onClose={() => useCompare.setState({ asking: null })}
    >
      {command && fields}
      {command && <TextField label="Stop each run after" placeholder="it exits" {...field('duration')} />}
      <p className={error ? 'field-error' : undefined} role="status">
        {plan
          ? planText({
              experiment: { ...plan.experiment, command: named },
              seconds: (named && bound) || plan.seconds,
            })
          : (error?.message ?? 'Working out how long it takes…')}
      </p>
      <Warnings label="What this machine cannot do" messages={plan?.experiment.caveats ?? []} />
    </Modal>
  );
}
