import type { ReactNode } from 'react';
import { ErrorBoundary, type FallbackProps } from 'react-error-boundary';
import { messageOf } from '../../engine/base/errors';
import { startAfresh } from '../session/session';
import { Empty } from '../widgets/Empty';

function WayBack({ error, resetErrorBoundary }: FallbackProps): ReactNode {
  return (
    <main role="alert" className="screen whole">
      <Empty title="This screen ran into a fault">
        <p>Your workloads and stored runs are safe. The fault is in GC Lab: {messageOf(error)}</p>
        <div className="row">
          <button className="button" onClick={resetErrorBoundary}>
            Try again
          </button>
          <button className="button primary" onClick={() => void startAfresh()}>
            Start afresh
          </button>
        </div>
      </Empty>
    </main>
  );
}

export function Recoverable({ children }: { children: ReactNode }): ReactNode {
  return <ErrorBoundary FallbackComponent={WayBack}>{children}</ErrorBoundary>;
}
