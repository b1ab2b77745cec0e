import { Tabs } from 'radix-ui';
import type { ReactNode } from 'react';

interface Props<Id extends string> {
  label: string;
  className?: string;
  value: Id;
  onChange: (id: Id) => void;
  tabs: { id: Id; label: string; content: ReactNode }[];
}

export function TabSet<Id extends string>({
  label,
  className = '',
  value,
  onChange,
  tabs,
}: Props<Id>): ReactNode {
  const shown = tabs.find(({ id }) => id === value) ?? tabs[0];
  return (
    <Tabs.Root className={`tabs ${className}`} value={shown.id} onValueChange={(id) => onChange(id as Id)}>
      <Tabs.List className="tab-list" aria-label={label}>
        {tabs.map((tab) => (
          <Tabs.Trigger key={tab.id} value={tab.id}>
            {tab.label}
          </Tabs.Trigger>
        ))}
      </Tabs.List>
      {tabs.map((tab) => (
        <Tabs.Content key={tab.id} className="tab-panel" value={tab.id}>
          {tab.content}
        </Tabs.Content>
      ))}
    </Tabs.Root>
  );
}
