import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import type { NamedBytes } from '../../preload/api';
import { isDesktop } from '../carrier/client';
import { type ExportFormat, exportReport } from '../shell/files';
import { useShell } from '../shell/shell';
import { Menu } from './Menu';

const FORMATS: { format: ExportFormat; label: string; hint: string }[] = [
  { format: 'html', label: 'HTML report', hint: 'one file, with charts' },
  ...(isDesktop ? [{ format: 'pdf' as const, label: 'PDF', hint: 'the same, printed' }] : []),
  { format: 'md', label: 'Markdown', hint: 'for a pull request' },
  { format: 'csv', label: 'CSV', hint: 'every row' },
  { format: 'benchfmt', label: 'Go benchmark', hint: 'for benchstat' },
  { format: 'json', label: 'JSON', hint: 'for another GC Lab' },
];

export const ADVICE_FORMATS: ExportFormat[] = ['html', 'pdf', 'md', 'json'];

interface FormatMenuProps {
  only?: ExportFormat[];
  /** In place of the usual ones. */
  hints?: Partial<Record<ExportFormat, string>>;
  disabled?: boolean;
  /** For a screen's second menu. The shortcut opens the first. */
  secondLabel?: string;
  onExport: (format: ExportFormat) => Promise<void>;
}

export function FormatMenu({ only, hints, disabled, secondLabel, onExport }: FormatMenuProps): ReactNode {
  const open = useShell((shell) => shell.dialog === 'export');
  return (
    <Menu
      key={secondLabel}
      {...(!secondLabel && {
        open: open && !disabled,
        onOpenChange: (opened) => useShell.setState({ dialog: opened ? 'export' : null }),
      })}
      items={FORMATS.filter(({ format }) => only?.includes(format) ?? true).map(({ format, ...item }) => ({
        ...item,
        hint: hints?.[format] ?? item.hint,
        onSelect: () => void onExport(format),
      }))}
      trigger={
        <button className="button" data-export={secondLabel ? undefined : true} disabled={disabled}>
          <Download /> {secondLabel ?? 'Export'}
        </button>
      }
    />
  );
}

interface Props extends Omit<FormatMenuProps, 'onExport'> {
  /** The ids to report on, stored first if need be. None means that there is nothing to export. */
  ids: () => Promise<number[]> | number[];
  baseline?: number;
  /** Its flame graph goes into the report. */
  profile?: NamedBytes;
}

export function ExportMenu({ ids, baseline, profile, ...menu }: Props): ReactNode {
  const exportAs = async (format: ExportFormat): Promise<void> => {
    const stored = await ids();
    if (stored.length > 0) await exportReport(stored, format, baseline, profile);
  };
  return <FormatMenu {...menu} onExport={exportAs} />;
}
