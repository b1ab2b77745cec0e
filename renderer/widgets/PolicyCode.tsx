import { Code } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { chosenPolicy, goFileOf, type Policy } from '../../engine/policy';
import { Viewer } from './Modal';
import { Snippet } from './Snippet';

export function PolicyCode({ policy }: { policy: Policy | null }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const chosen = chosenPolicy(policy);
  if (!chosen) return null;
  return (
    <div>
      <button className="button" onClick={() => setOpen(true)}>
        <Code /> Go for this policy…
      </button>
      {isOpen && (
        <Viewer
          title={`The policy ${policy}`}
          description="Save this as policy.go, beside your program's main.go."
          onClose={() => setOpen(false)}
        >
          <Snippet text={goFileOf(chosen)} />
        </Viewer>
      )}
    </div>
  );
}
