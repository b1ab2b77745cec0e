import type { ReactNode } from 'react';
import { isDesktop } from '../carrier/client';
import { useShell } from '../shell/shell';

/** Above a made-up workload: how to bring a real program, the easiest way first. */
export function WaysIn(): ReactNode {
  return (
    <section className="ways-in" aria-label="Your own program">
      <strong>Your own program</strong>
      <ol>
        <li>
          <button className="link" onClick={() => useShell.setState({ dialog: 'attach' })}>
            Attach to its address
          </button>
          , with no restart
        </li>
        <li>Drop or paste its /metrics, a Grafana CSV, a profile or a trace</li>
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
    </section>
  );
}
