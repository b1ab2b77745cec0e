import { Tabs } from 'radix-ui';
import type { ReactNode } from 'react';

interface Props<Id extends string> {
  label: string;
  className?: string;
  value: Id;
  onChange: (id: Id) => void;
  /** Stands at the end of the row of tabs. */
  besides?: ReactNode;
  /** Shows only that row. */
  folded?: boolean;
  tabs: { id: Id; label: string; content: ReactNode }[];
}

export function TabSet<Id extends string>({
  label,
  className = '',
  value,
  onChange,
  besides,
  folded,
  tabs,
}: Props<Id>): ReactNode {
  const shown = tabs.find(({ id }) => id === value) ?? tabs[0];
  return (
    <Tabs.Root
      className={`tabs ${className}`}
      value={folded ? '' : shown.id}
      onValueChange={(id) => onChange(id as Id)}
    >
      <div className="tab-row">
        <Tabs.List className="tab-list" aria-label={label}>
          {tabs.map((tab) => (
            <Tabs.Trigger key={tab.id} value={tab.id}>
              {tab.label}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        {besides}
      </div>
      {tabs.map((tab) => (
        <Tabs.Content key={tab.id} className="tab-panel" value={tab.id}>
          {tab.content}
        </Tabs.Content>
      ))}
    </Tabs.Root>
  );
}
