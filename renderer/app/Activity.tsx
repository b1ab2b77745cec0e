import { CircleAlert, CircleCheck, TriangleAlert, X } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { dismiss, notify, undoOrRedo, useShell } from '../shell/shell';

const ICONS = { done: <CircleCheck />, warning: <TriangleAlert />, error: <CircleAlert /> };

/** Running jobs and notices, in a strip of their own below the screen, so that they cover nothing. */
export function Activity(): ReactNode {
  const jobs = useShell((shell) => shell.jobs);
  const notices = useShell((shell) => shell.notices);
  useEffect(() => {
    if (location.hash === '#recovered')
      notify('warning', 'The window crashed and was reloaded. Your workloads and stored runs are safe.');
  }, []);
  return (
    <section className="activity" aria-label="Activity" aria-live="polite">
      {jobs.map(({ label, step, done, ending, controller }, index) => (
        <div key={index} className="toast job">
          <span>{step ?? label}…</span>
          <progress aria-label={label} value={done ?? undefined} />
          <button className="button" onClick={() => controller.abort()}>
            {ending}
          </button>
        </div>
      ))}
      {notices.map(({ id, tone, text, step }) => (
        <div key={id} className={`toast ${tone}`} role={tone === 'error' ? 'alert' : 'status'}>
          {ICONS[tone]}
          <span>{text}</span>
          {step && (
            <button className="link" onClick={() => void undoOrRedo('undo', step)}>
              Undo
            </button>
          )}
          <button className="icon-button" aria-label="Dismiss" onClick={() => dismiss(id)}>
            <X />
          </button>
        </div>
      ))}
    </section>
  );
}
