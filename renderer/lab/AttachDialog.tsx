import { type ReactNode, useState } from 'react';
import { parseHeader, parseWatchTime } from '../../preload/remote-options';
import { usePreferences } from '../shell/preferences';
import { useShell } from '../shell/shell';
import { Checkbox, TextField } from '../widgets/fields';
import { formOf } from '../widgets/form';
import { Modal } from '../widgets/Modal';
import { attachTo } from './attaching';

export function AttachDialog(): ReactNode {
  const open = useShell((shell) => shell.dialog === 'attach');
  const addresses = usePreferences((preferences) => preferences.addresses);
  const [texts, setTexts] = useState({
    url: addresses.at(0) ?? 'localhost:6060',
    duration: '',
    header: '',
  });
  const [takes, setTakes] = useState({ trace: true, profile: true });
  const { values, valid, field } = formOf(texts, setTexts, {
    url: (text: string): string => text,
    duration: parseWatchTime,
    header: parseHeader,
  });
  const { url, duration, header } = values;
  if (!open) return null;
  return (
    <Modal
      title="Attach to a running program"
      description="GC Lab reads whichever of /metrics, /debug/vars and /debug/pprof it serves. It needs no restart, changes nothing, and forces no cycle."
      confirm="Attach"
      disabled={!url || !valid}
      onConfirm={() =>
        void attachTo({ url: url ?? '', durationSeconds: duration, headers: header && [header], ...takes })
      }
      onClose={() => useShell.setState({ dialog: null })}
    >
      <TextField
        stacked
        label="Address"
        suggestions={addresses.length > 0 ? addresses : undefined}
        {...field('url')}
      />
      <p className="hint">For a pod, first run: kubectl port-forward POD 6060</p>
      <TextField label="Watch for" placeholder="10 cycles, or 5m at most" {...field('duration')} />
      <TextField
        stacked
        label="Header, if it asks for one"
        secret
        placeholder="e.g. Authorization: Bearer …"
        {...field('header')}
      />
      <Checkbox checked={takes.trace} onChange={(trace) => setTakes({ ...takes, trace })}>
        Take a trace of up to five seconds, which measures GC CPU
      </Checkbox>
      <Checkbox checked={takes.profile} onChange={(profile) => setTakes({ ...takes, profile })}>
        Take an allocation profile, and a CPU profile if nothing else measures GC CPU
      </Checkbox>
    </Modal>
  );
}
