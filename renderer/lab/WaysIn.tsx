import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { isDesktop } from '../carrier/client';
import { usePreferences } from '../shell/preferences';
import { useShell } from '../shell/shell';
import { askForFigures } from './figures';

/** Above a made-up workload: how to bring a real program, the easiest way first. */
export function WaysIn(): ReactNode {
  if (!usePreferences((preferences) => preferences.showsWaysIn)) return null;
  return (
    <section className="ways-in" aria-label="Your own program">
      <strong>Your own program</strong>
      <ol>
        <li>
          <button className="link" onClick={askForFigures}>
            Type in its figures
          </button>
        </li>
        <li>
          <button className="link" onClick={() => useShell.setState({ dialog: 'attach' })}>
            Attach to its address
          </button>
        </li>
        <li>Drop its /metrics, Grafana CSV, profile or trace</li>
        <li>
          {isDesktop ? (
            <>
              <button className="link" onClick={() => useShell.setState({ dialog: 'record' })}>
                Record it
              </button>
              , or drop a gctrace log
            </>
          ) : (
            'Drop a gctrace log'
          )}
        </li>
      </ol>
      <button
        className="icon-button push"
        aria-label="Hide these ways in"
        title="Help lists them too"
        onClick={() => usePreferences.setState({ showsWaysIn: false })}
      >
        <X />
      </button>
    </section>
  );
}
