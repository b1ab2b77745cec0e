import { distance } from 'fastest-levenshtein';
import { InputError } from './errors';

/** The known word that `typed` is most likely a slip for, if any is close. */
export function nearest(typed: string, known: readonly string[]): string | undefined {
  const plain = (word: string): string => word.toLowerCase().replace(/[-_ ]/g, '');
  // Two letters swapped are one slip, though they take two edits.
  const letters = (word: string): string => [...plain(word)].sort().join('');
  const [best] = known
    .map((word) => ({
      word,
      edits: distance(plain(typed), plain(word)) - Number(letters(typed) === letters(word)),
    }))
    .sort((a, b) => a.edits - b.edits);
  return best && best.edits <= Math.max(2, typed.length / 3) ? best.word : undefined;
}

/** The end of a message about an unknown word: the likely one, or else all of them. */
export function suggestion(typed: string, known: readonly string[]): string {
  const likely = nearest(typed, known);
  return likely ? `did you mean "${likely}"?` : `use one of ${known.join(', ')}`;
}

export function parseChoice<Choice extends string>(text: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((known) => known === text.trim());
  if (choice === undefined) throw new InputError(`"${text}" is not known; ${suggestion(text, choices)}`);
  return choice;
}
