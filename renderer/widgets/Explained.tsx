import { Tooltip } from 'radix-ui';
import { memo, type ReactNode } from 'react';
import { GLOSSARY, type Term } from '../../engine/present/glossary';

/** A GC term that explains itself on hover. It is no stop for Tab, since Help lists every term. Without a term it is plain text. */
export const Explained = memo(function Explained({
  term,
  children,
}: {
  term?: Term;
  children: ReactNode;
}): ReactNode {
  if (!term) return <span>{children}</span>;
  return (
    <Tooltip.Root>
      <Tooltip.Trigger asChild>
        <span className="term">{children}</span>
      </Tooltip.Trigger>
      <Tooltip.Portal>
        <Tooltip.Content className="tooltip" sideOffset={6} collisionPadding={8}>
          {GLOSSARY[term]}
        </Tooltip.Content>
      </Tooltip.Portal>
    </Tooltip.Root>
  );
});
