import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { isDesktop } from '../carrier/client';
import { type ExportFormat, exportReport } from '../shell/files';
import { useShell } from '../shell/shell';
import { Menu } from './Menu';

const FORMATS: { format: ExportFormat; label: string; hint: string }[] = [
  { format: 'html', label: 'HTML report', hint: 'one file, with charts' },
  ...(isDesktop ? [{ format: 'pdf' as const, label: 'PDF', hint: 'the same, printed' }] : []),
  { format: 'md', label: 'Markdown', hint: 'for a pull request' },
  { format: 'csv', label: 'CSV', hint: 'every row' },
  { format: 'json', label: 'JSON', hint: 'for another GC Lab' },
];

interface Props {
  /** The ids to report on, stored first if need be. None means that there is nothing to export. */
  ids: () => Promise<number[]> | number[];
  baseline?: number;
  disabled?: boolean;
}

export function ExportMenu({ ids, baseline, disabled }: Props): ReactNode {
  const open = useShell((shell) => shell.dialog === 'export');
  const exportAs = async (format: ExportFormat): Promise<void> => {
    const stored = await ids();
    if (stored.length > 0) await exportReport(stored, format, baseline);
  };
  return (
    <Menu
      open={open && !disabled}
      onOpenChange={(opened) => useShell.setState({ dialog: opened ? 'export' : null })}
      items={FORMATS.map(({ format, ...item }) => ({ ...item, onSelect: () => void exportAs(format) }))}
      trigger={
        <button className="button" data-export disabled={disabled}>
          <Download /> Export
        </button>
      }
    />
  );
}
