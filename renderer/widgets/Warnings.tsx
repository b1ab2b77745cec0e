import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

export function Warnings({ label, messages }: { label: string; messages: string[] }): ReactNode {
  if (messages.length === 0) return null;
  return (
    <ul className="warnings" aria-label={label}>
      {messages.map((message) => (
        <li key={message}>
          <TriangleAlert /> <span>{message}</span>
        </li>
      ))}
    </ul>
  );
}
