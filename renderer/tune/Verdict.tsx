import { CircleCheck, CircleHelp, CircleX, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { adviceHeadline } from '../../engine/present/advice-text';
import type { Term } from '../../engine/present/glossary';
import type { Advice, Verdict as Kind } from '../../engine/run/advice';
import { Explained } from '../widgets/Explained';

export const VERDICT_LOOKS: Record<Kind, { word: string; icon: ReactNode; tone: string; term?: Term }> = {
  safe: { word: 'Safe', icon: <CircleCheck />, tone: 'done', term: 'safe' },
  tight: { word: 'Tight', icon: <TriangleAlert />, tone: 'warning', term: 'tight' },
  over: { word: 'Nothing fits', icon: <CircleX />, tone: 'error' },
  unknown: { word: 'Cannot tell', icon: <CircleHelp />, tone: 'undecided' },
};

export function Verdict({ advice }: { advice: Advice }): ReactNode {
  const { word, icon, term } = VERDICT_LOOKS[advice.verdict];
  // The headline of safe advice is the decision alone, with no word for its verdict.
  const decision = advice.settings && adviceHeadline({ ...advice, verdict: 'safe' }).replace(/\.$/, '');
  return (
    <h2 className="verdict">
      <span className="verdict-word">
        {icon} <Explained term={term}>{word}</Explained>
      </span>{' '}
      {decision && <span>{decision}</span>}
    </h2>
  );
}
