import type { ChildProcess } from 'node:child_process';
import { isatty } from 'node:tty';

const SIGNALS: NodeJS.Signals[] =
  process.platform === 'win32'
    ? ['SIGINT', 'SIGTERM']
    : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'];
/** Two copies of a signal this close together are one signal that came by two ways. */
const ECHO_MS = 150;

/** Whether a key press would reach the child without us: a terminal signals its whole foreground group. */
function terminalSends(signal: NodeJS.Signals): boolean {
  return (signal === 'SIGINT' || signal === 'SIGQUIT') && isatty(0);
}

/** Passes this process's signals to a child, once each. Returns how to stop. */
export function relaySignals(child: ChildProcess): () => void {
  const relayedAt = new Map<NodeJS.Signals, number>();
  const relay = (signal: NodeJS.Signals): void => {
    if (terminalSends(signal) || Date.now() - (relayedAt.get(signal) ?? 0) < ECHO_MS) return;
    relayedAt.set(signal, Date.now());
    child.kill(signal);
  };
  for (const signal of SIGNALS) process.on(signal, relay);
  return () => SIGNALS.forEach((signal) => process.off(signal, relay));
}

/** Aborts on Ctrl-C or a request to end, so that a job can store what it has. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => controller.abort());
  return controller.signal;
}
