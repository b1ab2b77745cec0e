import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { attempt, notify } from '../shell/shell';

/** Text to paste elsewhere. */
export function Snippet({ text }: { text: string }): ReactNode {
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(text);
    notify('done', 'Copied.');
  };
  return (
    <div className="snippet">
      <pre tabIndex={0}>{text}</pre>
      <button className="button" onClick={() => void attempt(copy)}>
        <Copy /> Copy
      </button>
    </div>
  );
}
